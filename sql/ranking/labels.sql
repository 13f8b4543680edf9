-- The types and feeders that each component's rows name.
SELECT component AS id, component_type AS type, feeder, count(*) AS rows
FROM selected
WHERE sustained
GROUP BY ALL
