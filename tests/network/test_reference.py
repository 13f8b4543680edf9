from tests.network.reference import PAGE, current_page


def test_the_docs_list_the_columns_that_the_code_reads():
    assert PAGE.read_text(encoding="utf-8") == current_page(), (
        "run python -m tests.network.reference"
    )
