-- The rows of a selection. Every query on a log's history reads this view.
CREATE OR REPLACE TEMP VIEW selected AS
FROM (
    SELECT
        *,
        CAST(start AS DATE) AS day,
        year(day) AS year,
        strftime(day, '%Y-%m') AS month,
        duration_minutes > getvariable('momentary_minutes') AS sustained,
        day IN (FROM major_event_days) AS major_event_day,
        if(event_id IS NULL, hash(row_id), hash(event_id, event_id_use)) AS event
    FROM interruptions
    WHERE log_id = getvariable('log_id')
)
WHERE {conditions}
