-- What to take off the momentary rows' customers, to leave those who saw a momentary event.
-- At one place, the rows of an event that begin together are different customers, and rows that
-- begin later are further recloses on the same ones. Customers whose supply then stayed off saw
-- no momentary event. So only events whose rows begin at several times need a look.
WITH staggered AS MATERIALIZED (
    SELECT {keys}, major_event_day, sustained, start AS began, customers AS hit,
        hash(event, feeder, load_point) AS event_at_place
    FROM selected
    WHERE shortest_staggered_minutes <= getvariable('momentary_minutes')
),
moments AS (
    SELECT {keys}, major_event_day, event_at_place, began, sum(hit) AS hit
    FROM staggered
    WHERE NOT sustained
    GROUP BY ALL
),
events AS (
    SELECT * EXCLUDE (began, hit), min(began) AS first, max(hit) AS dipped, sum(hit) AS counted
    FROM moments
    GROUP BY ALL
)
SELECT
    {keys},
    major_event_day,
    dipped - counted - least(dipped, (
        SELECT coalesce(sum(hit), 0)
        FROM staggered AS later
        WHERE later.event_at_place = events.event_at_place AND sustained AND began > first
    )) AS momentary_events
FROM events
