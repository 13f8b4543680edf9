SELECT
    name,
    simulated,
    CAST(coalesce(sum(rows), 0) AS BIGINT) AS rows,
    min(day) AS first_day,
    max(day) AS last_day,
    (SELECT count(*) FROM assets WHERE assets.log_id = logs.log_id) AS assets,
    timezone,
    momentary_minutes
FROM logs LEFT JOIN daily_totals USING (log_id)
GROUP BY logs.log_id, name, simulated, timezone, momentary_minutes
ORDER BY logs.log_id
