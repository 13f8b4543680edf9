-- The new file's version of an event takes the place of all stored steps of that event.
INSERT INTO replacements
WITH new_events AS (
    SELECT event_id, incoming.start, if(repeats, stored_id, row_id) AS by_row_id, repeats
    FROM incoming LEFT JOIN pairs ON new_id = row_id
),
replaced AS (
    SELECT stored_id AS row_id, new_id AS by_row_id FROM pairs WHERE NOT repeats
    UNION ALL
    SELECT row_id, first(by_row_id ORDER BY repeats IS TRUE, by_row_id)
    FROM nearby JOIN new_events USING (event_id)
    WHERE row_id NOT IN (SELECT stored_id FROM pairs)
        AND abs(date_diff('day', nearby.start, new_events.start)) <= 30
    GROUP BY row_id
),
-- What a replaced row had itself replaced stays so, even if the load between is undone.
earlier_versions AS (
    SELECT DISTINCT replacements.row_id, replaced.by_row_id
    FROM replacements JOIN replaced ON replacements.by_row_id = replaced.row_id
)
SELECT getvariable('log_id'), getvariable('load_id'), *
FROM (FROM replaced UNION ALL FROM earlier_versions)
