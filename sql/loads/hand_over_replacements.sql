-- A later load that also has the correction, and not the old row, keeps the old row replaced.
INSERT INTO replacements
SELECT replacements.log_id, heirs.load_id, replacements.row_id, by_row_id
FROM replacements
JOIN interruptions_set_aside AS heirs ON heirs.row_id = by_row_id
WHERE replacements.load_id = $load_id
    AND heirs.load_id > $load_id
    AND NOT EXISTS (
        FROM interruptions_set_aside AS old
        WHERE old.load_id = heirs.load_id AND old.row_id = replacements.row_id
    )
