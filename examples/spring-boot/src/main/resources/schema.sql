CREATE TABLE IF NOT EXISTS result (
    match_id VARCHAR(128) NOT NULL,
    user_id BIGINT NOT NULL,
    outcome VARCHAR(32) NOT NULL,
    score INT NOT NULL,
    quit_reason VARCHAR(32) NOT NULL,
    PRIMARY KEY (match_id, user_id)
);
