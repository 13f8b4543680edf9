from outagelab.errors import InputError, Problem, suggest


def test_a_problem_names_file_row_field_value_cause_and_remedy():
    problem = Problem("not a number", "Give a count", "log.csv", 7, "customers", "many")
    assert str(problem) == "log.csv, row 7, customers 'many': not a number. Give a count."


def test_a_long_list_of_problems_is_cut_in_the_message_but_kept_whole():
    error = InputError(*(Problem("bad", row=row) for row in range(1, 61)))
    assert str(error).endswith("and 10 more problems.")
    assert len(error.problems) == 60


def test_the_nearest_word_is_suggested():
    assert suggest("feder", ["cause", "feeder"]) == "Did you mean 'feeder'?"
