-- The newest load that counts customers: its rejected rows, and whether it has totals and areas.
SELECT
    load_id,
    any_value(rows_rejected),
    bool_or(coalesce(feeder, region) IS NULL),
    bool_or(coalesce(feeder, region) IS NOT NULL)
FROM customers_served JOIN loads USING (load_id)
WHERE loads.log_id = $log_id AND customers IS NOT NULL
GROUP BY load_id
ORDER BY load_id DESC
LIMIT 1
