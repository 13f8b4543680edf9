-- The nth unpaired new row of each key is paired with the nth unpaired stored row of that key.
-- So a row that is stored twice and seen three times leaves one to add.
INSERT INTO pairs
WITH new_keys AS (
    SELECT row_id, source_row, start, event_id IS NOT NULL AS named, hash({key}) AS key
    FROM incoming
    WHERE row_id NOT IN (SELECT new_id FROM pairs)
),
stored_keys AS (
    SELECT row_id, start, counts, hash({key}) AS key
    FROM nearby
    WHERE list_contains($load_ids, load_id) AND row_id NOT IN (SELECT stored_id FROM pairs)
),
new_rows AS (
    SELECT *, row_number() OVER (PARTITION BY key ORDER BY row_id) AS nth
    FROM new_keys SEMI JOIN stored_keys USING (key)
),
stored_rows AS (
    SELECT *, row_number() OVER (PARTITION BY key ORDER BY counts DESC, row_id) AS nth
    FROM stored_keys SEMI JOIN new_keys USING (key)
)
SELECT
    new_rows.row_id,
    stored_rows.row_id,
    source_row,
    new_rows.start,
    stored_rows.start,
    $verdict,
    $has_event_id AND named,
    $verdict IN ('same', 'narrower', 'reworded')
FROM new_rows JOIN stored_rows USING (key, nth)
WHERE (
    NOT $only_if_alone
    OR ($has_event_id AND named)
    OR key NOT IN (
        SELECT key FROM new_rows WHERE nth = 2 UNION ALL SELECT key FROM stored_rows WHERE nth = 2
    )
)
-- Files that each number their rows from 1 share ids, but not the day as well.
AND ($verdict <> 'moved' OR abs(epoch(new_rows.start) - epoch(stored_rows.start)) <= 16 * 3600)
