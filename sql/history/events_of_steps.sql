SELECT
    {column} AS id,
    arg_max(cause, customer_minutes) AS cause,
    sum(customers) AS customers,
    sum(customer_minutes) AS customer_minutes,
    if(
        min(start) = max(start),
        max(duration_minutes),
        max(epoch(start) / 60 + duration_minutes) - epoch(min(start)) / 60
    ) AS minutes
FROM selected
WHERE sustained
GROUP BY event, {column}
