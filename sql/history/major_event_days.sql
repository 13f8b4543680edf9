CREATE OR REPLACE TEMP TABLE judged_days AS
SELECT
    day,
    year(day) AS year,
    customer_minutes,
    saidi_minutes,
    threshold_minutes,
    -- Where all days are alike, rounding must not lift them over their own threshold.
    coalesce(saidi_minutes > threshold_minutes * (1 + 1e-12), false) AS major_event_day
FROM system_days LEFT JOIN major_event_thresholds AS thresholds ON thresholds.year = year(day);

CREATE OR REPLACE TEMP TABLE major_event_days AS
SELECT day FROM judged_days WHERE major_event_day;
