-- Each group's customer-minutes by year, since each year has its own customers served, and by the
-- type and feeder that its rows name.
SELECT
    CAST({column} AS VARCHAR) AS id,
    CAST(year AS BIGINT) AS year,
    {type} AS type,
    {feeder} AS feeder,
    count(*) AS rows,
    sum(customer_minutes) AS customer_minutes
FROM selected
WHERE sustained
GROUP BY ALL
