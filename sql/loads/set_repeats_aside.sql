-- A repeat takes the id of the row that it repeats, and its place if that row's load is undone.
INSERT INTO interruptions_set_aside BY NAME
SELECT incoming.* REPLACE (stored_id AS row_id)
FROM incoming JOIN pairs ON new_id = row_id
WHERE repeats
