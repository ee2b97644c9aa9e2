import { dirname, resolve } from 'node:path';
import { InputError } from '../../core/errors.js';
import { columnKey, columnOf, numberIn, readTable } from '../../formats/table.js';
import { isMissing } from '../../formats/table/missing.js';
import { type Draft, type DraftNight, GROUP_NAMES, SUBJECT_NAMES } from './draft.js';
import { locate } from './paths.js';
import { holdsValues } from './unstimulated.js';

const COLUMNS = {
  subject: SUBJECT_NAMES,
  group: GROUP_NAMES,
  night: ['night', 'session', 'visit'],
  recording: ['recording', 'edf', 'eeg', 'file', 'path'],
  hypnogram: ['hypnogram', 'scoring', 'stages'],
  electrodes: ['electrodes'],
  triggerArchive: ['trigger_archive'],
  unstimulated: ['unstimulated'],
};

export async function draftFromTable(path: string): Promise<Draft> {
  const table = await readTable(path, { headerHints: Object.values(COLUMNS).flat() });
  const { header, rows } = table;
  const folder = dirname(resolve(path));
  const readNumber = (cell: string): number => numberIn(cell, table.decimalMark);
  const unstimulated = rows.map(({ cells }) => cells[columnOf(table, ...COLUMNS.unstimulated)] ?? '');
  const isOutcome = holdsValues(unstimulated, folder, readNumber);
  const column = (role: keyof typeof COLUMNS): number =>
    role === 'unstimulated' && isOutcome ? -1 : columnOf(table, ...COLUMNS[role]);
  const lacking = (['subject', 'recording'] as const).filter((role) => column(role) < 0);
  if (lacking.length > 0) {
    const problem = `it has no column named ${lacking.join(' or ')}; its columns are ${header.slice(0, 20).join(', ')}`;
    throw new InputError(
      path,
      problem,
      'A study table has subject, group, night, condition, recording, hypnogram, and any outcomes and covariates.',
    );
  }
  const taken = (Object.keys(COLUMNS) as (keyof typeof COLUMNS)[]).map(column);
  const others = [...header.keys()].filter((index) => !taken.includes(index) && header[index] !== '');
  const repeated = header.filter(
    (name, index) => name !== '' && header.findIndex((other) => columnKey(other) === columnKey(name)) < index,
  );
  const warnings = new Set(header.includes('') ? ['A column without a name is left out.'] : []);

  const nights = rows.map(({ line, cells }): DraftNight => {
    const text = (role: keyof typeof COLUMNS): string | null => (column(role) < 0 ? null : cells[column(role)]);
    const file = (role: keyof typeof COLUMNS): string | null => {
      const cell = text(role) ?? '';
      if (isMissing(cell)) return null;
      const found = locate(cell, folder);
      if (found.moved) warnings.add(`Line ${line}: ${cell} is not on this computer, so ${found.path} is taken.`);
      return found.path;
    };
    return {
      place: `line ${line}`,
      subject: text('subject') ?? '',
      group: text('group'),
      // Night 1 is written 1.0 by programs that take the column for decimals.
      night: text('night')?.replace(/^(\d+)[.,]0+$/, '$1') ?? null,
      recording: file('recording'),
      hypnogram: file('hypnogram'),
      electrodes: file('electrodes'),
      triggerArchive: file('triggerArchive'),
      unstimulated: file('unstimulated'),
      cells: Object.fromEntries(others.map((index) => [header[index], cells[index]])),
    };
  });
  const problems = repeated.map((name) => `the column ${name} stands twice`);
  return { nights, numberIn: readNumber, problems, warnings: [...warnings] };
}
