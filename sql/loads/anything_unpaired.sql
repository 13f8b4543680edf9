SELECT (SELECT count(*) FROM pairs)
    < least((SELECT count(*) FROM incoming), (SELECT count(*) FROM nearby))
