-- How well a column explains the customers served on each row: its number of areas, whether each
-- has one count a year, and the share of rows in areas whose count drifts by under a tenth.
SELECT
    count(DISTINCT area),
    bool_and(lowest = highest),
    sum(if(highest <= 1.1 * lowest, rows, 0)) / sum(rows)
FROM (
    SELECT {area} AS area, year(start), min(customers_served) AS lowest,
        max(customers_served) AS highest, count(*) AS rows
    FROM interruptions
    WHERE log_id = $log_id AND customers_served > 0 AND {known}
    GROUP BY 1, 2
)
