import { MAX_ROWS_ABOVE_HEADER } from '../limits';
import { isComment, type Row, textOf } from './sheet';

/** How many of the wanted columns a row names, and whether they are enough to read the table. */
export type Recognise = (names: string[]) => { count: number; enough: boolean };

export interface Header {
  /** The rows of the table are those after it. */
  number: number;
  names: string[];
  /** The file has no header, and its columns are named by number. */
  numbered?: boolean;
}

/** The higher its rank, the likelier that this is the header, under this delimiter and on this sheet. */
export interface HeaderGuess {
  header: Header;
  enough: boolean;
  rank: number;
}

const FIGURE = /^[-+]?\d[-+\d.,;:/ TZ]*$/;

function guessOf(row: Row, names: string[], recognise: Recognise): HeaderGuess {
  const figures = names.filter((name) => FIGURE.test(name)).length;
  const { count, enough } = recognise(names);
  // A line of notes may name columns too, but it also holds figures or is marked as a comment.
  const doubt = figures > 0 || isComment(row) ? 0.5 : 0;
  const rank = (enough ? 1e6 + count : names.filter(Boolean).length - figures + 2 * count) - doubt;
  return { header: { number: row.number, names }, enough, rank };
}

/** The row that names the most wanted columns. Failing that the widest, so that a message can list the columns. */
export function guessHeader(head: Row[], recognise: Recognise, number?: number): HeaderGuess | undefined {
  let best: HeaderGuess | undefined;
  head.slice(0, MAX_ROWS_ABOVE_HEADER + 1).forEach((row, index) => {
    if (number !== undefined && row.number !== number) return;
    const names = row.cells.map(textOf);
    let guess = guessOf(row, names, recognise);
    const above = head[index - 1];
    if (!guess.enough && above?.number === row.number - 1 && names.includes('')) {
      // Of a header in two rows, CSV keeps a heading that was merged over both in the upper one.
      const joined = guessOf(
        row,
        names.map((name, column) => name || textOf(above.cells[column])),
        recognise,
      );
      if (joined.enough && !names.some((name) => FIGURE.test(name))) guess = { ...joined, rank: 1e6 };
    }
    if (!best || guess.rank > best.rank) best = guess;
  });
  return best;
}

/** Without a header, the table begins at the first row of figures. The right delimiter leaves the most such rows. */
export function numberColumns(head: Row[], delimiter: string | undefined): HeaderGuess | undefined {
  const figures = ({ cells }: Row): number => cells.filter((cell) => /^[-+]?[.,]?\d/.test(textOf(cell))).length;
  const rows = head.filter((row) => figures(row) >= 2 && !isComment(row));
  const first = rows[0] ?? head[0];
  if (!first) return undefined;
  const width = Math.max(first.cells.length, ...(delimiter ? [] : rows.map(({ cells }) => cells.length)));
  const names = Array.from({ length: width }, (_, column) => String(column + 1));
  // A comma may be a decimal mark and a space may part date and time, so they yield to the other delimiters.
  const rank =
    rows.length === 0 ? 0 : rows.length / head.length + (delimiter === ' ' ? 0 : delimiter === ',' ? 0.4 : 0.8);
  const isCut = delimiter === ',' && rows.some(({ cells }) => cells.some((cell) => /\d +[-\d]+$/.test(textOf(cell))));
  return {
    header: { number: first.number - 1, names, numbered: true },
    enough: rows.length > 0,
    rank: isCut ? 0 : rank,
  };
}
