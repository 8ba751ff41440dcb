//! A layered layout, from the top down.
//!
//! Nodes take the even rows. An edge has a cell of its own in every row that it crosses, one of which is its label.
//! Lines run straight through rows and bend only between them, so nothing can overlap a box.

/// Beyond this a drawing is of no use, and would take long.
const MAX_CELLS: usize = 100_000;
const SPACING: f64 = 16.0;
const SWEEPS: usize = 24;

pub type Point = (f64, f64);

pub struct Arc {
    pub from: usize,
    pub to: usize,
    /// The width and height of its label.
    pub label: Point,
}

#[derive(Clone, Copy, Default)]
pub struct Frame {
    pub centre: Point,
    pub size: Point,
}

pub struct Layout {
    pub size: Point,
    pub nodes: Vec<Frame>,
    /// Each arc's label, and the points at which its line is vertical.
    pub arcs: Vec<(Frame, Vec<Point>)>,
}

#[derive(Default)]
struct Cell {
    row: usize,
    /// The cells to its left and right.
    beside: [Option<usize>; 2],
    frame: Frame,
    /// The cells that it is joined to, above and below, each with the number of the line.
    links: [Vec<(usize, usize)>; 2],
}

#[derive(Default)]
struct Grid {
    cells: Vec<Cell>,
    rows: Vec<Vec<usize>>,
    lines: usize,
}

/// The row of each node. Only an arc that closes a cycle points upward.
fn node_rows(count: usize, arcs: &[Arc]) -> Vec<usize> {
    let mut next = vec![Vec::new(); count];
    arcs.iter().for_each(|arc| next[arc.from].push(arc.to));
    let (mut is_seen, mut finished) = (vec![false; count], Vec::new());
    for root in arcs.iter().map(|arc| arc.from).chain(0..count) {
        let mut path = if std::mem::replace(&mut is_seen[root], true) { Vec::new() } else { vec![(root, 0)] };
        while let Some((node, tried)) = path.pop() {
            let Some(&child) = next[node].get(tried) else {
                finished.push(node);
                continue;
            };
            path.push((node, tried + 1));
            path.extend((!std::mem::replace(&mut is_seen[child], true)).then_some((child, 0)));
        }
    }
    let (mut rows, mut is_placed) = (vec![0_usize; count], vec![false; count]);
    for &node in finished.iter().rev() {
        is_placed[node] = true;
        for &child in next[node].iter().filter(|&&child| !is_placed[child]) {
            rows[child] = rows[child].max(rows[node] + 2);
        }
    }
    // A node that nothing leads to goes just above the first that it leads to.
    for (node, children) in next.iter().enumerate() {
        if rows[node] == 0 {
            let below = children.iter().filter(|&&child| child != node).map(|&child| rows[child]).min();
            rows[node] = below.unwrap_or(0).saturating_sub(2);
        }
    }
    rows
}

/// None if the drawing would be too large.
pub fn lay_out(sizes: &[Point], arcs: &[Arc]) -> Option<Layout> {
    let rows = node_rows(sizes.len(), arcs);
    if arcs.iter().map(|arc| 1 + rows[arc.from].abs_diff(rows[arc.to])).sum::<usize>() > MAX_CELLS {
        return None;
    }
    let mut grid = Grid::default();
    for (&row, &size) in rows.iter().zip(sizes) {
        grid.add(row, size);
    }
    let chains: Vec<_> = arcs.iter().map(|arc| grid.chain(arc)).collect();
    grid.order();
    let width = grid.spread();
    for _ in 0..4 {
        chains.iter().for_each(|(cells, _)| grid.straighten(&cells[1..cells.len() - 1], width));
    }
    let bands = grid.stack();
    let ports = grid.ports();

    let arcs = chains.iter().map(|(cells, first_line)| {
        let mut points = Vec::new();
        for (index, pair) in cells.windows(2).enumerate() {
            let is_downward = grid.cells[pair[0]].row < grid.cells[pair[1]].row;
            let end = |cell: usize, is_upper: bool| {
                let (Cell { row, frame, .. }, x) =
                    (&grid.cells[cell], ports[first_line + index][usize::from(is_upper)]);
                let half = if is_upper { 0.5 } else { -0.5 };
                [(x, frame.centre.1 + half * frame.size.1), (x, frame.centre.1 + half * bands[*row].size.1)]
            };
            points.extend(end(pair[0], is_downward));
            points.extend(end(pair[1], !is_downward).into_iter().rev());
        }
        points.dedup();
        (grid.cells[cells[1]].frame, points)
    });
    Some(Layout {
        size: (width, bands.last().map_or(0.0, |band| band.centre.1 + band.size.1 / 2.0)),
        nodes: grid.cells[..sizes.len()].iter().map(|cell| cell.frame).collect(),
        arcs: arcs.collect(),
    })
}

impl Grid {
    fn add(&mut self, row: usize, size: Point) -> usize {
        self.rows.resize(self.rows.len().max(row + 1), Vec::new());
        self.rows[row].push(self.cells.len());
        self.cells.push(Cell { row, frame: Frame { size, ..Frame::default() }, ..Cell::default() });
        self.cells.len() - 1
    }

    /// The cells along an arc, of which the second is its label, and the number of the first line between them.
    fn chain(&mut self, arc: &Arc) -> (Vec<usize>, usize) {
        let (from, to) = (self.cells[arc.from].row, self.cells[arc.to].row);
        let crossed: Vec<usize> =
            if from <= to { (from + 1..to.max(from + 2)).collect() } else { (to + 1..from).rev().collect() };
        let mut cells = vec![arc.from];
        for row in crossed {
            cells.push(self.add(row, if cells.len() == 1 { arc.label } else { (0.0, 0.0) }));
        }
        cells.push(arc.to);
        let first_line = self.lines;
        for pair in cells.windows(2) {
            let side = usize::from(self.cells[pair[0]].row < self.cells[pair[1]].row);
            self.cells[pair[0]].links[side].push((pair[1], self.lines));
            self.cells[pair[1]].links[1 - side].push((pair[0], self.lines));
            self.lines += 1;
        }
        (cells, first_line)
    }

    fn x(&self, cell: usize) -> f64 {
        self.cells[cell].frame.centre.0
    }

    /// Until the cells are spread, the x of each is its place in its row.
    fn number(&mut self, row: usize) {
        for (place, &cell) in self.rows[row].iter().enumerate() {
            self.cells[cell].frame.centre.0 = place as f64;
        }
    }

    fn crossings(&self) -> usize {
        let below = |row: &Vec<usize>| {
            let (mut earlier, mut count) = (Vec::<usize>::new(), 0);
            for &cell in row {
                let mut ends: Vec<_> = self.cells[cell].links[1].iter().map(|link| self.x(link.0) as usize).collect();
                ends.sort_unstable();
                for end in ends {
                    let place = earlier.partition_point(|&other| other <= end);
                    count += earlier.len() - place;
                    earlier.insert(place, end);
                }
            }
            count
        };
        self.rows.iter().map(below).sum()
    }

    /// Sorts each row by where its cells' neighbours are, downward and upward in turn, and keeps the best order.
    fn order(&mut self) {
        let count = self.rows.len();
        (0..count).for_each(|row| self.number(row));
        let mut best = (self.crossings(), self.rows.clone());
        for sweep in 0..SWEEPS {
            let side = sweep % 2;
            for row in (0..count).map(|row| if side == 0 { row } else { count - 1 - row }) {
                let key = |cell: usize| {
                    let links = &self.cells[cell].links[side];
                    let sum: f64 = links.iter().map(|link| self.x(link.0)).sum();
                    (!links.is_empty()).then(|| sum / links.len() as f64)
                };
                let mut keyed: Vec<_> = self.rows[row].iter().filter_map(|&cell| Some((key(cell)?, cell))).collect();
                // Turning ties round now and then gets out of a rut.
                if sweep % 3 == 2 {
                    keyed.reverse();
                }
                keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
                let mut sorted = keyed.into_iter().map(|(_, cell)| cell);
                let next = |&cell: &usize| key(cell).and_then(|_| sorted.next()).unwrap_or(cell);
                self.rows[row] = self.rows[row].iter().map(next).collect();
                self.number(row);
            }
            let crossings = self.crossings();
            if crossings < best.0 {
                best = (crossings, self.rows.clone());
            }
        }
        self.rows = best.1;
        for pair in self.rows.iter().flat_map(|row| row.windows(2)) {
            self.cells[pair[0]].beside[1] = Some(pair[1]);
            self.cells[pair[1]].beside[0] = Some(pair[0]);
        }
    }

    /// Gives each cell its x, and returns the width of the whole.
    fn spread(&mut self) -> f64 {
        self.cells.iter_mut().for_each(|cell| cell.frame.centre.0 = 0.0);
        for _ in 0..SWEEPS {
            (0..self.rows.len()).chain((0..self.rows.len()).rev()).for_each(|row| self.settle(row));
        }
        let edge = |half: f64| self.cells.iter().map(move |cell| cell.frame.centre.0 + half * cell.frame.size.0);
        let (left, right) = (edge(-0.5).fold(f64::MAX, f64::min), edge(0.5).fold(f64::MIN, f64::max));
        self.cells.iter_mut().for_each(|cell| cell.frame.centre.0 -= left);
        right - left
    }

    /// Puts a row's cells as near to their neighbours as their order allows: cells that collide move as one block.
    fn settle(&mut self, row: usize) {
        let (mut offsets, mut end) = (Vec::new(), 0.0);
        // Each is the sum of the shifts that its cells want, and their count.
        let mut blocks: Vec<(f64, usize)> = Vec::new();
        for &index in &self.rows[row] {
            let Cell { frame, links, .. } = &self.cells[index];
            let offset = end + frame.size.0 / 2.0;
            end += frame.size.0 + SPACING;
            offsets.push(offset);
            let sum: f64 = links.iter().flatten().map(|link| self.x(link.0)).sum();
            let mut block = (sum / (links[0].len() + links[1].len()).max(1) as f64 - offset, 1);
            while let Some(last) = blocks.pop_if(|last| last.0 / last.1 as f64 > block.0 / block.1 as f64) {
                block = (block.0 + last.0, block.1 + last.1);
            }
            blocks.push(block);
        }
        let shifts = blocks.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum / count as f64, count));
        for ((&cell, offset), shift) in self.rows[row].iter().zip(offsets).zip(shifts) {
            self.cells[cell].frame.centre.0 = offset + shift;
        }
    }

    /// Lines up as many successive cells of an arc as the room beside them allows.
    fn straighten(&mut self, mut cells: &[usize], width: f64) {
        while let Some(&first) = cells.first() {
            let (mut low, mut high, mut count) = (f64::MIN, f64::MAX, 0);
            for Cell { frame, beside, .. } in cells.iter().map(|&cell| &self.cells[cell]) {
                let clear =
                    |other: usize, side: f64| self.x(other) + side * (self.cells[other].frame.size.0 / 2.0 + SPACING);
                let left = low.max(beside[0].map_or(0.0, |other| clear(other, 1.0)) + frame.size.0 / 2.0);
                let right = high.min(beside[1].map_or(width, |other| clear(other, -1.0)) - frame.size.0 / 2.0);
                // A cell always fits where it is, but for rounding.
                if count > 0 && left > right + 0.01 {
                    break;
                }
                (low, high, count) = (left, right, count + 1);
            }
            let x = self.x(first).max(low).min(high);
            cells[..count].iter().for_each(|&cell| self.cells[cell].frame.centre.0 = x);
            cells = &cells[count..];
        }
    }

    /// Gives each cell its y, and returns the band that each row takes. Lines that go far sideways get more room.
    fn stack(&mut self) -> Vec<Frame> {
        let (mut top, mut bands) = (0.0, Vec::new());
        for row in &self.rows {
            let height = row.iter().map(|&cell| self.cells[cell].frame.size.1).fold(0.0, f64::max);
            let lines = row.iter().flat_map(|&cell| self.cells[cell].links[1].iter().map(move |link| (cell, link.0)));
            let reach = lines.map(|(upper, lower)| (self.x(upper) - self.x(lower)).abs()).fold(0.0, f64::max);
            bands.push(Frame { centre: (0.0, top + height / 2.0), size: (0.0, height) });
            top += height + (18.0 + reach / 6.0).min(120.0);
        }
        self.cells.iter_mut().for_each(|cell| cell.frame.centre.1 = bands[cell.row].centre.1);
        bands
    }

    /// The x of each line's lower and upper end. The lines at one side of a box share out its width.
    fn ports(&self) -> Vec<[f64; 2]> {
        let mut ports = vec![[0.0; 2]; self.lines];
        for Cell { frame, links, .. } in &self.cells {
            for (side, links) in links.iter().enumerate() {
                let mut links = links.clone();
                links.sort_by(|a, b| self.x(a.0).total_cmp(&self.x(b.0)));
                let step = (frame.size.0 * 0.9 / links.len().max(1) as f64).min(26.0);
                for (place, (_, line)) in links.iter().enumerate() {
                    ports[*line][side] = frame.centre.0 + step * (place as f64 - (links.len() - 1) as f64 / 2.0);
                }
            }
        }
        ports
    }
}
