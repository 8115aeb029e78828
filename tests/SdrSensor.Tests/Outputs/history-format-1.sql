-- A history as format 1 stores it. Every later release has to read this, so it is never edited.
PRAGMA application_id = 1396986451;
PRAGMA user_version = 1;
CREATE TABLE runs (id INTEGER PRIMARY KEY AUTOINCREMENT, node TEXT NOT NULL, source TEXT NOT NULL, until_ms INTEGER NOT NULL);
CREATE TABLE spans (
    id INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, channel TEXT NOT NULL, low_hz REAL NOT NULL, high_hz REAL NOT NULL,
    state TEXT NOT NULL, reason TEXT, from_ms INTEGER NOT NULL, to_ms INTEGER);
INSERT INTO runs VALUES (1, 'roof-1', 'rtlsdr:00000001', 1769539200000);
INSERT INTO spans VALUES (1, 1, '21', 512e6, 518e6, 'free', NULL, 1769536800000, 1769538600000);
INSERT INTO spans VALUES (2, 1, '21', 512e6, 518e6, 'occupied', 'microphone', 1769538600000, NULL);
