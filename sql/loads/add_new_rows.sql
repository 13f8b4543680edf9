INSERT INTO interruptions BY NAME
FROM incoming
WHERE row_id NOT IN (SELECT new_id FROM pairs WHERE repeats)
