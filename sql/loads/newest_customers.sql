-- The newest load that counts customers: how many of its counts were lost to rejection (a total
-- or a repeat is no loss), and whether it has rows for the whole system, and for areas.
SELECT
    load_id,
    (
        SELECT count(*) FROM rejected_rows
        WHERE load_id = served.load_id AND kind <> 'redundant'
    ),
    bool_or(coalesce(feeder, region) IS NULL),
    bool_or(coalesce(feeder, region) IS NOT NULL)
FROM customers_served AS served
WHERE log_id = $log_id AND load_id IS NOT NULL AND customers IS NOT NULL
GROUP BY load_id
ORDER BY load_id DESC
LIMIT 1
