-- A history as format 2 stores it. Every later release has to read this, so it is never edited.
PRAGMA application_id = 1396986451;
PRAGMA user_version = 2;
CREATE TABLE runs (id INTEGER PRIMARY KEY AUTOINCREMENT, node TEXT NOT NULL, source TEXT NOT NULL, until_ms INTEGER NOT NULL);
CREATE TABLE spans (
    id INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, channel TEXT NOT NULL, low_hz REAL NOT NULL, high_hz REAL NOT NULL,
    state TEXT NOT NULL, reason TEXT, from_ms INTEGER NOT NULL, to_ms INTEGER);
CREATE TABLE emitters (
    id INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, frequency_hz REAL NOT NULL, bandwidth_hz REAL NOT NULL, class TEXT NOT NULL,
    name TEXT, cn0_db_hz REAL, power_dbfs REAL, dbm_offset REAL, from_ms INTEGER NOT NULL, to_ms INTEGER);
INSERT INTO runs VALUES (1, 'roof-1', 'rtlsdr:00000001', 1769539200000);
INSERT INTO spans VALUES (1, 1, '21', 512e6, 518e6, 'free', NULL, 1769536800000, 1769538600000);
INSERT INTO spans VALUES (2, 1, '21', 512e6, 518e6, 'occupied', 'microphone', 1769538600000, NULL);
INSERT INTO emitters VALUES (1, 1, 515.2e6, 80e3, 'microphone', 'Pulpit', 70, -30, -50, 1769538600000, NULL);
INSERT INTO emitters VALUES (2, 1, 516e6, 20e3, 'other', NULL, 55, -45, NULL, 1769538700000, 1769538760000);
