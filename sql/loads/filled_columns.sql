SELECT list_sort(list_distinct(flatten(list(filled_columns))))
FROM loads
WHERE load_id IN (SELECT DISTINCT load_id FROM interruptions WHERE log_id = getvariable('log_id'))
