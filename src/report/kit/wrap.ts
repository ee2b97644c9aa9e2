/** Breaks words into lines for a drawing, in any script. */
import { textWidth } from './drawing.js';

/** These are about as wide as they are high, which is nearly twice a Latin letter. */
const WIDE =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Extended_Pictographic}\u3000-\u303f\uff00-\uff60WM@]/u;

/** A letter stays with its marks. */
const lettersOf = (words: string): string[] => words.match(/\P{M}\p{M}*|\p{M}+/gu) ?? [];

/** An estimate, as `textWidth` is. */
export function lineWidth(words: string, size: number): number {
  const widthOf = (letter: string): number => {
    if (WIDE.test(letter)) return 1.05 * size;
    return /\p{Lu}|\p{Mc}|[mw]/u.test(letter) ? 0.8 * size : 0.95 * textWidth('n', size);
  };
  return lettersOf(words).reduce((width, letter) => width + widthOf(letter), 0);
}

/** Lines break at spaces, and inside a word that is too long for one. What does not fit ends in an ellipsis. */
export function wrapped(words: string, room: number, size: number, mostLines: number): string[] {
  const lines: string[] = [];
  let line = '';
  for (const letter of lettersOf(words.trim().replace(/\s+/g, ' '))) {
    if (line !== '' && letter !== ' ' && lineWidth(line + letter, size) > room) {
      if (lines.length === mostLines - 1) return [...lines, `${lettersOf(line).slice(0, -2).join('').trimEnd()}…`];
      const end = line.lastIndexOf(' ') + 1 || line.length;
      lines.push(line.slice(0, end).trimEnd());
      line = line.slice(end);
    }
    line += letter;
  }
  return [...lines, line];
}
