INSERT INTO interruptions_set_aside BY NAME
FROM interruptions
WHERE row_id IN (SELECT row_id FROM replacements);

DELETE FROM interruptions WHERE row_id IN (SELECT row_id FROM replacements);
