-- The one pass over the rows. Years stay apart, because each has its own customers served.
-- A line that ends in "-- if x" is used only for a log that has x.
SELECT
    {keys},
    major_event_day,
    sum(CAST(sustained AS INTEGER)) AS interruptions,
    sum(if(sustained, customers, 0)) AS customers_interrupted,
    sum(if(sustained, customer_minutes, 0)) AS customer_minutes,
    sum(if(sustained, kva, 0)) AS kva_interrupted,  -- if kva
    sum(if(sustained, kva * duration_minutes, 0)) AS kva_minutes,  -- if kva
    sum(if(sustained, load_kw * duration_minutes, 0)) AS kw_minutes,  -- if load_kw
    sum(if(sustained, 0, customers * coalesce(operations, 1))) AS momentary_interruptions,
    sum(if(sustained, 0, customers)) AS momentary_events,  -- if no event_id
    sum(CAST(sustained AND kva IS NULL AS INTEGER)) AS lacking_kva,  -- if kva
    sum(CAST(sustained AND load_kw IS NULL AS INTEGER)) AS lacking_load_kw,  -- if load_kw
    sum(CAST(sustained AND load_point IS NULL AS INTEGER)) AS lacking_load_point,  -- if load_point
FROM selected
GROUP BY ALL
