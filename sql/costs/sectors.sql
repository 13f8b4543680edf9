-- The sectors that need a price, and how many of their rows lack a load.
SELECT {sector} AS sector, count(*) AS rows, count(*) - count(load_kw) AS rows_without_load
FROM selected
WHERE customers > 0 OR load_kw > 0
GROUP BY 1
HAVING count(*) > 0
