-- How often, and how long, each load point lost each number of customers. Its rows that begin
-- together are the restoration steps of one interruption.
CREATE OR REPLACE TEMP TABLE load_point_sums AS
SELECT
    * EXCLUDE (began, minutes, long_hit),
    count(*) AS times,
    sum(minutes) AS minutes,
    max(long_hit) AS long_hit
FROM (
    SELECT
        {keys},
        major_event_day,
        hash(load_point) AS point,
        start AS began,
        CAST(sum(customers) AS BIGINT) AS hit,
        sum(customer_minutes) AS minutes,
        CAST(sum(if(duration_minutes >= $single_minutes, customers, 0)) AS BIGINT) AS long_hit
    FROM selected
    WHERE sustained AND load_point IS NOT NULL AND customers > 0
    GROUP BY ALL
)
GROUP BY ALL
