-- Some systems start their numbers afresh each year. An id that returns after more than 30 days
-- names a new event; taken as one, the two would make an outage of months.
UPDATE interruptions SET event_id_use = NULL
WHERE log_id = getvariable('log_id') AND event_id_use IS NOT NULL;

UPDATE interruptions SET event_id_use = uses.number
FROM (
    WITH named AS NOT MATERIALIZED (
        SELECT row_id, hash(event_id) AS id, start
        FROM interruptions
        WHERE log_id = getvariable('log_id') AND event_id IS NOT NULL
    ),
    gaps AS (
        SELECT *, start - lag(start) OVER (PARTITION BY id ORDER BY start) AS gap
        FROM named
        WHERE id IN (
            SELECT id FROM named GROUP BY id HAVING max(start) - min(start) > INTERVAL 30 DAYS
        )
    )
    SELECT
        row_id,
        count(*) FILTER (gap > INTERVAL 30 DAYS) OVER (PARTITION BY id ORDER BY start) AS number
    FROM gaps
) AS uses
WHERE interruptions.row_id = uses.row_id AND uses.number > 0;
