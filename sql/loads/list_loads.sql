SELECT
    load_id,
    name AS log,
    kind,
    file,
    loaded_at,
    rows_read,
    rows_accepted,
    rows_rejected,
    rows_already_stored,
    rows_still_open,
    rows_skipped,
    rows_replaced,
    rows_identical
FROM loads JOIN logs USING (log_id)
WHERE $log_id IS NULL OR log_id = $log_id
ORDER BY load_id
