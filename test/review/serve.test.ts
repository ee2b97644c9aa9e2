import { cpSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readArchive } from '../../src/archive/reader.js';
import { blankScoring } from '../../src/scoring/scoring.js';
import { readScorings, saveScoring } from '../../src/scoring/store.js';
import { decodeFrame } from '../../src/wire/frames.js';
import { scratch } from '../support/command.js';
import { SECONDS, review, writePsg } from './psg.js';

async function client(...call: Parameters<typeof review>) {
  const { url } = await review(...call);
  const get = (route: string) => fetch(new URL(`api/${route}`, url));
  const frame = async (route: string) => decodeFrame(await (await get(route)).arrayBuffer());
  const post = (body: unknown, query = '', headers = {}) =>
    fetch(new URL(`api/scoring${query}`, url), {
      method: 'POST',
      body: JSON.stringify(body),
      headers: { 'content-type': 'application/json', ...headers },
    });
  const rows = async (query: string) => {
    const { values, width } = await frame(`signals?${query}`);
    return Array.from({ length: values.length / width }, (_, row) => [
      ...values.subarray(row * width).subarray(0, width),
    ]);
  };
  return { get, frame, post, rows, json: async (route: string): Promise<any> => (await get(route)).json() };
}

const psg = writePsg();

describe('signals', () => {
  it('come at one rate: slower ones between their samples, and faster ones as a mean', async () => {
    const { rows } = await client(psg);
    const got = await rows('view=full&signals=2,4,5&rateHz=100&firstSample=1050&count=2');
    expect(got.flat().map((value) => Number(value.toFixed(2)))).toEqual([1050, 20, 105, 1051, 20, 105.1]);
  });

  it('are missing past the end, and leave bad channels out of the average', async () => {
    const { rows } = await client(psg);
    const got = await rows(`view=full&signals=average&bad=1&rateHz=100&firstSample=${100 * SECONDS - 1}&count=2`);
    expect(got).toEqual([[(30_999 + 500) / 2], [NaN]]);
  });

  it.each([
    ['signals=6&rateHz=100&firstSample=0&count=1', /signal 6/],
    ['signals=fallback-1&rateHz=100&firstSample=0&count=1', /signal fallback-1/],
    ['signals=&rateHz=100&firstSample=0&count=1', /give 1 to/],
    ['signals=1&rateHz=100&firstSample=0&count=9001', /at most 90 s/],
    ['signals=1&rateHz=1e9&firstSample=0&count=1', /rateHz/],
  ])('refuse %s', async (query, words) => {
    const answer = await (await client(psg)).get(`signals?view=full&${query}`);
    expect([answer.status, await answer.text()]).toEqual([400, expect.stringMatching(words)]);
  });
});

it('finds sigma and its swing in a plain recording', async () => {
  const { frame } = await client(psg);
  const spectrogram = await frame('spectrogram?view=full');
  const row = [...spectrogram.values.subarray(10 * 50, 11 * 50)];
  expect([spectrogram.values.length / 50, (row.indexOf(Math.max(...row)) + 1) / 2]).toEqual([SECONDS / 5, 13]);
  const { values } = await frame('isfs?view=full');
  for (const [second, uv] of [
    [150, 300],
    [175, 100],
  ]) {
    expect(Math.abs(values[3 * second] - uv)).toBeLessThan(5);
    expect(Math.abs(values[3 * second + 1] - uv)).toBeLessThan(12);
  }
});

describe("a scorer's view", () => {
  it('has no trigger channel and no note but the lights, and numbers the rest afresh', async () => {
    const { json, rows, get } = await client(psg);
    const [full, scorer] = [await json('view?view=full'), await json('view?view=scorer')];
    expect(full.notes.map(({ text }: any) => text)).toEqual(['Lights off', 'sham 1']);
    expect(scorer.notes.map(({ text }: any) => text)).toEqual(['Lights off']);
    expect(scorer.channels.map(({ label }: any) => label)).toEqual(['C3', 'C4', 'M2', 'Chin', 'SpO2']);
    expect(await rows('view=scorer&signals=1&rateHz=100&firstSample=7&count=1')).toEqual([[7]]);
    expect((await get('isfs?view=scorer')).status).toBe(400);
  });

  it('is all that a blind server gives', async () => {
    const { get } = await client(psg, { blind: true });
    for (const route of ['view?', 'isfs?', 'spectrogram?', 'signals?signals=0&rateHz=10&firstSample=0&count=1&']) {
      expect(await (await get(`${route}view=full`)).text()).toMatch(/opened for blind scoring/);
    }
  });
});

describe('an archive of the first release', () => {
  const stored = join(import.meta.dirname, '../release/fixtures/archive-1');
  const copy = () => {
    const path = join(scratch(), 'night');
    const name = readdirSync(stored).find((each) =>
      readFileSync(join(stored, each, 'events.tsv'), 'utf8').includes('\tsham\t'),
    );
    cpSync(join(stored, name!), path, { recursive: true });
    return path;
  };

  it('shows the logged triggers and commands, and a scorer none of them', async () => {
    const path = copy();
    const [{ json }, { events }] = [await client(path), await readArchive(path)];
    const { triggers, notes } = await json('view?view=full');
    const logged = events.filter(({ trigger }) => trigger).map(({ onsetSeconds, type }) => [onsetSeconds, type]);
    expect(triggers.map(({ onsetSeconds, condition }: any) => [onsetSeconds, condition])).toEqual(logged);
    expect(notes).toContainEqual(expect.objectContaining({ kind: 'command', text: 'arm' }));
    expect(await json('view?view=scorer')).toMatchObject({ triggers: [], loopStages: null, hasIsfs: false });
    expect(JSON.stringify(await json('view?view=scorer'))).not.toMatch(/\b(stim|sham|arm|spindle)\b/);
  });

  it('does not tell the shams of a blinded protocol', async () => {
    const path = copy();
    const about = JSON.parse(readFileSync(join(path, 'archive.json'), 'utf8'));
    writeFileSync(
      join(path, 'archive.json'),
      JSON.stringify({ ...about, protocol: { ...about.protocol, blinded: true } }),
    );
    const view = await (await client(path)).json('view?view=full');
    expect(view.triggers.length).toBeGreaterThan(0);
    expect(JSON.stringify(view)).not.toMatch(/\b(stim|sham)\b/);
  });
});

describe('saving', () => {
  const scoring = (stage: string) => ({
    ...blankScoring('AB', SECONDS),
    stages: [{ onsetSeconds: 0, durationSeconds: 30, stage }],
  });

  it("never replaces another window's work, but takes the same save twice", async () => {
    const path = writePsg();
    const { post, json } = await client(path);
    const { revision } = await (await post({ scoring: scoring('W'), replaces: null })).json();
    expect((await json('stages')).scorings[0].revision).toBe(revision);
    for (let again = 0; again < 2; again++)
      expect((await post({ scoring: scoring('N2'), replaces: revision })).status).toBe(200);
    for (const replaces of [revision, null]) {
      expect(await (await post({ scoring: scoring('R'), replaces })).text()).toMatch(/changed in another window/);
    }
    expect(readScorings(path)[0].stages[0].stage).toBe('N2');
  });

  it('goes on beside a conflict copy, and names it', async () => {
    const path = writePsg();
    const file = saveScoring(path, blankScoring('AB', SECONDS));
    cpSync(file, file.replace('.json', ' (1).json'));
    const { post, json } = await client(path);
    const { scorings, problems } = await json('stages');
    expect([scorings.length, problems]).toEqual([1, [expect.stringContaining('ab (1).json')]]);
    expect((await post({ scoring: scoring('W'), replaces: scorings[0].revision })).status).toBe(200);
  });

  it('needs control rights, the token, its own origin, and JSON of a fair size', async () => {
    const path = writePsg();
    const [controlToken, viewToken] = ['c'.repeat(12), 'v'.repeat(12)];
    const { post, get } = await client(path, { controlToken, viewToken });
    const [body, control] = [{ scoring: scoring('W'), replaces: null }, `?token=${controlToken}`];
    const answers = [
      await get('recording'),
      await post(body),
      await post(body, `?token=${viewToken}`),
      await post(body, control, { origin: 'http://example.test' }),
      await post(body, control, { 'content-type': 'text/plain' }),
      await post({ ...body, scoring: scoring('N5') }, control),
      await post({ ...body, padding: 'x'.repeat(1 << 20) }, control),
    ];
    expect(answers.map(({ status }) => status)).toEqual([401, 401, 403, 403, 400, 400, 400]);
    expect(readScorings(path)).toEqual([]);
  });
});
