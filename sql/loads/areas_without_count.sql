-- The log's areas that the tables of customers served do not name, if they name any.
WITH named AS (
    SELECT {area} FROM customers_served
    WHERE log_id = $log_id AND {area} IS NOT NULL AND customers IS NOT NULL
        AND (
            load_id = $load_id
            OR year NOT IN (SELECT year FROM customers_served WHERE load_id = $load_id)
        )
)
SELECT {area}
FROM interruptions
WHERE log_id = $log_id AND EXISTS (FROM named) AND {area} NOT IN (FROM named)
GROUP BY ALL
ORDER BY sum(customer_minutes) DESC, {area}
