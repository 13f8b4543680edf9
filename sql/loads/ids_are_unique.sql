-- Whether the file and the stored rows show that an event has one row, and no restoration steps.
SELECT sum(named) >= $fewest_rows AND sum(named) = sum(ids)
FROM (
    SELECT count(event_id) AS named, count(DISTINCT event_id) AS ids FROM incoming
    UNION ALL
    SELECT count(event_id), count(DISTINCT event_id) FROM nearby WHERE counts
)
