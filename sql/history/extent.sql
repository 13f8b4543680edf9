-- The days on which a log has rows. Daily SAIDI stands in where it has no outages.
WITH outage_days AS (
    SELECT day, rows FROM daily_totals WHERE log_id = $log_id
),
days AS (
    FROM outage_days
    UNION ALL
    SELECT day, 1 FROM daily_saidi WHERE log_id = $log_id AND NOT EXISTS (FROM outage_days)
)
SELECT min(day), max(day), count(DISTINCT day), sum(rows), list(DISTINCT year(day))
FROM days
