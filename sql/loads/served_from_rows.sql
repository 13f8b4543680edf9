-- Each area's count for each year of the log: the mean of its rows in the nearest year with any.
INSERT INTO customers_served BY NAME
WITH seen AS (
    SELECT year(start) AS year_seen, avg(customers_served) AS customers, {area} AS place
    FROM interruptions
    WHERE log_id = $log_id AND customers_served > 0 AND {known}
    GROUP BY ALL
)
SELECT
    $log_id AS log_id,
    year,
    {named_area},
    arg_min(customers, (abs(year - year_seen), year_seen)) AS customers
FROM seen, (SELECT DISTINCT year_seen AS year FROM seen)
GROUP BY year, place
