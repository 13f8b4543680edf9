-- For each group, the sums over its events that a CRPI ranking needs. An event lasts from its
-- fault to its last restoration. One whose rows lie in several groups counts in each, with
-- the rows it has there.
WITH events AS ({events}),
by_cause AS (
    SELECT
        id,
        cause,
        count(*) AS events,
        sum(customers) AS customers,
        sum(customer_minutes) AS customer_minutes,
        sum(minutes) AS minutes
    FROM events
    GROUP BY id, cause
)
SELECT
    CAST(id AS VARCHAR) AS id,
    CAST(sum(events) AS BIGINT) AS events,
    CAST(sum(customers) AS BIGINT) AS customers_interrupted,
    sum(customer_minutes) AS customer_minutes,
    sum(minutes) / 60 AS event_hours,
    first(cause ORDER BY by_cause.events DESC, by_cause.customer_minutes DESC, cause)
        FILTER (cause IS NOT NULL) AS commonest_cause
FROM by_cause
GROUP BY by_cause.id
ORDER BY customer_minutes DESC, id
