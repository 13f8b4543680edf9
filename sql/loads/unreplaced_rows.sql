SELECT count(*), min(source_row)
FROM incoming
WHERE event_id IS NULL
    AND row_id NOT IN (SELECT new_id FROM pairs)
    AND start IN (SELECT start FROM nearby WHERE row_id NOT IN (SELECT stored_id FROM pairs))
