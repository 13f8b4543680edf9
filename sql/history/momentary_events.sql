-- Customers who saw a momentary event. At one place, the rows of an event that begin together are
-- different customers, and rows that begin later are further recloses on the same ones. Customers
-- whose supply then stayed off saw no momentary event.
WITH momentary AS (
    SELECT {keys}, major_event_day, event, feeder AS on_feeder, load_point AS at_point,
        start AS began, sum(customers) AS dipped
    FROM selected
    WHERE NOT sustained
    GROUP BY ALL
),
events AS (
    SELECT * EXCLUDE (began, dipped), min(began) AS began, max(dipped) AS dipped
    FROM momentary
    GROUP BY ALL
),
lockouts AS (
    SELECT events.event, on_feeder, at_point, began, sum(later.customers) AS locked_out
    FROM (SELECT DISTINCT event, on_feeder, at_point, began FROM events) AS events
    JOIN selected AS later
        ON later.event = events.event
        AND later.feeder IS NOT DISTINCT FROM on_feeder
        AND later.load_point IS NOT DISTINCT FROM at_point
    WHERE later.sustained AND later.start > began
    GROUP BY ALL
)
SELECT {keys}, major_event_day, sum(greatest(dipped - coalesce(locked_out, 0), 0)) AS momentary_events
FROM events
LEFT JOIN lockouts
    ON lockouts.event = events.event
    AND lockouts.began = events.began
    AND lockouts.on_feeder IS NOT DISTINCT FROM events.on_feeder
    AND lockouts.at_point IS NOT DISTINCT FROM events.at_point
GROUP BY ALL
