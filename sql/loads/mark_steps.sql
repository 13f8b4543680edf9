-- Marks the rows of events that have several, so that a ranking need not gather most events.
-- Where the rows of an event agree in all that a query looks at, its longest row stands for it.
CREATE OR REPLACE TEMP TABLE step_marks AS
WITH named AS NOT MATERIALIZED (
    SELECT *, hash(event_id, event_id_use) AS event
    FROM interruptions
    WHERE log_id = getvariable('log_id') AND event_id IS NOT NULL
),
steps AS MATERIALIZED (
    SELECT event, row_id, duration_minutes, {hashed}
    FROM named
    WHERE event IN (SELECT event FROM named GROUP BY event HAVING count(*) > 1)
),
events AS (
    SELECT event, arg_max(row_id, duration_minutes) AS longest, {differences} AS differences
    FROM steps
    GROUP BY event
)
SELECT row_id, row_id <> longest AS shorter, differences
FROM steps JOIN events USING (event)
WHERE shorter OR differences > 0;

-- Only marks that change are written: most loads add a few rows to many.
UPDATE interruptions SET shorter_step = NULL, steps_differ_in = NULL
WHERE log_id = getvariable('log_id')
    AND shorter_step IS NOT NULL
    AND row_id NOT IN (SELECT row_id FROM step_marks);

UPDATE interruptions SET shorter_step = shorter, steps_differ_in = differences
FROM step_marks
WHERE interruptions.row_id = step_marks.row_id
    AND (shorter_step IS DISTINCT FROM shorter OR steps_differ_in <> differences);

DROP TABLE step_marks;
