-- Marks the rows of the few event ids whose rows begin at several times, so that no query has to
-- search for them. Some systems start their numbers afresh each year: an id that returns after
-- more than 30 days names a new event. Taken as one, the two would make an outage of months.
UPDATE interruptions SET event_id_use = NULL, shortest_staggered_minutes = NULL
WHERE log_id = getvariable('log_id') AND shortest_staggered_minutes IS NOT NULL;

UPDATE interruptions
SET event_id_use = nullif(marks.number, 0), shortest_staggered_minutes = marks.shortest
FROM (
    WITH named AS NOT MATERIALIZED (
        SELECT row_id, hash(event_id) AS id, start, duration_minutes
        FROM interruptions
        WHERE log_id = getvariable('log_id') AND event_id IS NOT NULL
    ),
    gaps AS (
        SELECT *, start - lag(start) OVER (PARTITION BY id ORDER BY start) AS gap
        FROM named
        WHERE id IN (SELECT id FROM named GROUP BY id HAVING min(start) < max(start))
    )
    SELECT
        row_id,
        count(*) FILTER (gap > INTERVAL 30 DAYS) OVER (PARTITION BY id ORDER BY start) AS number,
        min(duration_minutes) OVER (PARTITION BY id) AS shortest
    FROM gaps
) AS marks
WHERE interruptions.row_id = marks.row_id;

SELECT count(event_id_use) FROM interruptions WHERE log_id = getvariable('log_id');
