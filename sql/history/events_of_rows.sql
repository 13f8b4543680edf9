-- Without event ids each row is an event, and nothing needs gathering.
SELECT {column} AS id, cause, customers, customer_minutes, duration_minutes AS minutes
FROM selected
WHERE sustained
