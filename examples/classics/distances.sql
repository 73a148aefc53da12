-- All-pairs distances of an undirected graph, kept by triggers without any recursion. The method is from Pang, Dong
-- and Ramamohanarao, "Incremental Maintenance of Shortest Distance and Transitive Closure in First-Order Logic and
-- SQL" (2005). It needs SQLite 3.37 or later.
--
-- Change `edge` with any INSERT, UPDATE or DELETE, and read `distance`. Only the triggers write to the other tables.

-- Each edge once, with its smaller end first. Weights are integers because deletion tests sums for equality, and
-- bounded so that no sum overflows.
CREATE TABLE edge (
    a ANY NOT NULL,
    b ANY NOT NULL,
    weight INTEGER NOT NULL,
    PRIMARY KEY (a, b),
    CONSTRAINT smaller_end_first CHECK (a <= b),
    CONSTRAINT weight_in_range CHECK (weight BETWEEN 0 AND 4294967295)
) STRICT, WITHOUT ROWID;

-- A row for each ordered pair that a path joins. A node is at 0 from itself once an edge has named it.
--
-- `hops` is the fewest edges of a shortest path, and paths are compared by (length, hops). In that order even an
-- edge of weight 0 makes a path longer, which deletion relies on.
CREATE TABLE distance (
    source ANY,
    target ANY,
    length INTEGER NOT NULL,
    hops INTEGER NOT NULL,
    PRIMARY KEY (source, target)
) STRICT, WITHOUT ROWID;

-- The edges that `distance` accounts for, in both directions and without self-loops, which shorten nothing.
CREATE TABLE arc (tail ANY, head ANY, weight INTEGER NOT NULL, PRIMARY KEY (tail, head)) STRICT, WITHOUT ROWID;

-- During a deletion, the pairs with a best path over the edge. Otherwise empty.
CREATE TABLE suspect (source ANY, target ANY, PRIMARY KEY (source, target)) STRICT, WITHOUT ROWID;

-- Inserting into this view sets an edge's arcs. Old ones go first: the weight may have changed, and SQLite fires no
-- DELETE trigger for a row that REPLACE overwrites.
CREATE VIEW setting (a, b, weight) AS SELECT NULL, NULL, NULL WHERE false;

CREATE TRIGGER set_arcs INSTEAD OF INSERT ON setting BEGIN
    DELETE FROM arc WHERE tail = new.a AND head = new.b OR tail = new.b AND head = new.a;
    INSERT INTO distance VALUES (new.a, new.a, 0, 0), (new.b, new.b, 0, 0) ON CONFLICT DO NOTHING;
    INSERT INTO arc SELECT new.a, new.b, new.weight WHERE new.a <> new.b;
    INSERT INTO arc SELECT new.b, new.a, new.weight WHERE new.a <> new.b;
END;

CREATE TRIGGER edge_inserted AFTER INSERT ON edge BEGIN
    INSERT INTO setting VALUES (new.a, new.b, new.weight);
END;

CREATE TRIGGER edge_deleted AFTER DELETE ON edge BEGIN
    DELETE FROM arc WHERE tail = old.a AND head = old.b OR tail = old.b AND head = old.a;
END;

CREATE TRIGGER edge_updated AFTER UPDATE ON edge BEGIN
    DELETE FROM arc WHERE tail = old.a AND head = old.b OR tail = old.b AND head = old.a;
    INSERT INTO setting VALUES (new.a, new.b, new.weight);
END;

-- Fires when the second of an edge's two arcs has come. A best path crosses the edge at most once, so a new one is an
-- old best path, the edge, and another old best path. The table is symmetric, so both are looked up by the edge's ends.
CREATE TRIGGER arcs_inserted AFTER INSERT ON arc WHEN new.tail > new.head BEGIN
    INSERT INTO distance
    SELECT near.target, far.target, near.length + new.weight + far.length, near.hops + 1 + far.hops
    FROM distance AS near, distance AS far
    WHERE near.source = new.tail AND far.source = new.head OR near.source = new.head AND far.source = new.tail
    ON CONFLICT DO UPDATE SET length = excluded.length, hops = excluded.hops
    WHERE (excluded.length, excluded.hops) < (length, hops);
END;

-- Fires when the second of an edge's two arcs has gone.
CREATE TRIGGER arcs_deleted AFTER DELETE ON arc
WHEN NOT EXISTS (SELECT * FROM arc WHERE tail = old.head AND head = old.tail) BEGIN
    -- Suspect each pair with a best path over the edge, even if another path ties with it. The rest stay right.
    INSERT INTO suspect
    SELECT whole.source, whole.target
    FROM distance AS near CROSS JOIN distance AS far CROSS JOIN distance AS whole
    WHERE near.source = old.tail AND far.source = old.head
        AND whole.source = near.target AND whole.target = far.target
        AND whole.length = near.length + old.weight + far.length AND whole.hops = near.hops + 1 + far.hops;
    INSERT INTO suspect SELECT target, source FROM suspect;
    DELETE FROM distance WHERE (source, target) IN (SELECT source, target FROM suspect);

    -- Follow a suspect pair's new best path to the first node, the pivot, that is suspect from the source. The node
    -- before it is not. Nor is the target suspect from the pivot, or the two old paths over the edge would join into
    -- a shortcut around it (the paper's Lemma 3.5). So the path is a row that stayed, an arc, and another such row.
    -- A pair that the deletion disconnects finds none, and gets no row.
    INSERT INTO distance
    SELECT pivot.source, pair.target, near.length + arc.weight + far.length, near.hops + 1 + far.hops
    FROM suspect AS pivot
    CROSS JOIN arc ON arc.tail = pivot.target
    CROSS JOIN distance AS near ON near.source = pivot.source AND near.target = arc.head
    CROSS JOIN suspect AS pair ON pair.source = pivot.source
    CROSS JOIN distance AS far
    WHERE far.source = pivot.target AND far.target = pair.target
    ON CONFLICT DO UPDATE SET length = excluded.length, hops = excluded.hops
    WHERE (excluded.length, excluded.hops) < (length, hops);

    DELETE FROM suspect;
END;
