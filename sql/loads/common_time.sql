-- The rows that could have found a partner: those in the time that the file and the stored rows
-- both cover. Pairs of a single moment are no evidence: one storm trips many feeders at once.
WITH common AS (
    SELECT
        greatest(getvariable('new_span').first, min(start)) - INTERVAL 1 MINUTE AS first,
        least(getvariable('new_span').last, max(start)) + INTERVAL 1 MINUTE AS last
    FROM nearby
),
sizes AS (
    SELECT count(*) AS rows FROM incoming, common WHERE start BETWEEN first AND last
    UNION ALL
    SELECT count(*) FROM nearby, common WHERE start BETWEEN first AND last
)
SELECT
    (SELECT min(rows) FROM sizes),
    (SELECT max(rows) FROM sizes),
    count(*) FILTER (repeats),
    count(*) FILTER (NOT repeats),
    coalesce(min(start) < max(start), false)
FROM pairs, common
WHERE start BETWEEN first AND last AND (by_event_id OR stored_start BETWEEN first AND last)
