-- One load's rejected rows, or those of the log that no other load has made good.
SELECT
    load_id AS rejected_load,
    file AS rejected_file,
    source_row AS rejected_row,
    field AS rejected_field,
    value AS rejected_value,
    reason AS rejected_because,
    cells
FROM rejected_rows JOIN loads USING (load_id)
WHERE if($load_id IS NULL, loads.log_id = $log_id AND left_out, load_id = $load_id)
ORDER BY load_id, source_row
