-- Of each row that no longer has a copy that counts, and is not replaced, the earliest returns.
CREATE OR REPLACE TEMP TABLE returning_rows AS
SELECT row_id, min(load_id) AS load_id
FROM interruptions_set_aside
WHERE row_id NOT IN (SELECT row_id FROM replacements)
    AND NOT EXISTS (FROM interruptions WHERE interruptions.row_id = interruptions_set_aside.row_id)
GROUP BY row_id;

INSERT INTO interruptions BY NAME
FROM interruptions_set_aside SEMI JOIN returning_rows USING (row_id, load_id);

DELETE FROM interruptions_set_aside AS aside
USING returning_rows
WHERE aside.row_id = returning_rows.row_id AND aside.load_id = returning_rows.load_id;
