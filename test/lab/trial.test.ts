/** A whole blinded trial of two beds through the browser, with its mishaps and with no command after `lab`. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, it, onTestFinished } from 'vitest';
import { readArchive } from '../../src/archive/reader.js';
import { eventually } from '../server/peer.js';
import { chromiumPath, launchChromium } from '../support/browser.js';
import { scratch } from '../support/command.js';
import { rowsOf } from '../trial/support.js';
import { killNights, labCommand } from './running-lab.js';

const NIGHT_MINUTES = 6;
const MARKUP = '<img src=x onerror=alert(1)>';

const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();
const follow = (page: Page, name: string) => page.getByRole('link', { name, exact: true }).click();
const fill = (page: Page, label: string, text: string) => page.getByLabel(label, { exact: true }).fill(text);
const sees = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();

const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true });

async function setUpBed(page: Page) {
  await fill(page, 'Channels', '3');
  await fill(page, 'Sampling rate (Hz)', '128');
  await fill(page, 'Speed', '5');
  await press(page, 'Connect and listen');
  await page.getByRole('group', { name: 'Fallbacks' }).getByRole('button', { name: 'C4' }).click();
  await press(page, 'Add an output');
  await page.getByRole('combobox', { name: 'Sound card', exact: true }).selectOption('device=none');
  await press(page, 'Save the set-up');
  await sees(page, 'Saved.');
}

async function setUp(page: Page) {
  await fill(page, 'Who is at the desk', 'night shift');
  await follow(page, 'Set up the equipment');
  await setUpBed(page);
  await page.getByText('This lab has another bed').click();
  await fill(page, 'Name of the bed', 'room-2');
  await press(page, 'Set it up');
  await sees(page, 'Not saved yet.');
  await setUpBed(page);

  await follow(page, 'Protocols');
  await fill(page, 'Name', 'Eager cues');
  await fill(page, 'Max phase SD (°)', '180');
  // At a hundred times real time, a busy computer would otherwise drop triggers as late.
  await fill(page, 'Max lateness (s)', '1');
  await press(page, 'Save the protocol');
  await sees(page, 'Saved as protocols/eager-cues.json');
}

/** Gives the path of the saved key. */
async function allocate(page: Page) {
  await follow(page, 'Keeper');
  const allSham = page.getByRole('group', { name: 'Condition 2' }).getByLabel('Every trigger is a sham');
  await allSham.uncheck();
  await sees(page, 'The stimuli of stim and sham will have no fair control');
  await allSham.check();
  await fill(page, 'Primary endpoint', 'recall');
  await fill(page, 'People', 'P01');
  await press(page, 'Draw the schedule');
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Download the key')]);
  const key = join(scratch(), download.suggestedFilename());
  await download.saveAs(key);
  await page.getByLabel('Your saved key').setInputFiles(key);
  await press(page, 'Check the key');
  await fill(page, 'New people', 'P02, P03');
  await press(page, 'Add them');
  await sees(page, 'Added P02 and P03.');
  return key;
}

async function prepare(page: Page, title: string, bed: string, louder: number) {
  await follow(page, 'Nights');
  await follow(page, `${title}: due`);
  await press(page, bed);
  await press(page, 'No');
  await press(page, 'Check the electrodes');
  await press(page, 'Play');
  for (let step = 0; step < louder; step++) await press(page, 'Louder');
  await press(page, 'Keep this level');
  await press(page, 'Play the alarm');
  await press(page, 'I hear it, and the sleeper does not');
  await press(page, 'Start recording');
  await press(page, 'Take the baseline');
  await sees(page, /s to go|Taken at/);
  await press(page, 'Blink five times');
  await sees(page, '1 of 6 marked');
  await press(page, 'Mark lights off');
  await page.getByRole('button', { name: 'Mark lights off' }).waitFor({ state: 'detached' });
}

async function watch(page: Page, minutes: number, triggers: number) {
  await follow(page, 'Open the dashboard');
  await press(page, 'Arm');
  await page.getByLabel('Speed').selectOption({ label: '100×' });
  await eventually(async () => {
    expect(Number(await page.getAttribute('night-plot', 'data-shown-seconds'))).toBeGreaterThan(60 * minutes);
    expect(Number(/Triggers\s+(\d+)/.exec(await page.innerText('night-figures'))![1])).toBeGreaterThanOrEqual(triggers);
  });
  await press(page, 'Pause');
  await page.getByRole('button', { name: 'Play', exact: true }).waitFor();
}

async function endNight(page: Page) {
  await press(page, 'End the night…');
  await press(page, 'Yes, end it for good');
  await follow(page, 'Morning sheet');
  await sees(page, 'The archive is verified');
}

/** Fills in a form of the keeper's page, whose lists are chosen from in turn. */
async function asKeeper(page: Page, card: string, choices: Record<string, string>, button = 'Enter it') {
  const form = region(page, card);
  for (const [label, choice] of Object.entries(choices))
    await form.getByRole('combobox', { name: label, exact: true }).selectOption({ label: choice });
  await form.getByLabel('Your name').first().fill('the keeper');
  await form.getByLabel('Reason').first().fill(MARKUP);
  await form.getByRole('button', { name: button }).first().click();
}

it.skipIf(!chromiumPath)(
  'takes a trial of two beds through its mishaps, and ends with the report',
  { timeout: 600_000 },
  async () => {
    const folder = join(scratch(), 'Schlaflabor Zürich');
    const lab = await labCommand(folder);
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await (await browser.newContext({ viewport: { width: 820, height: 560 } })).newPage();
    const [problems, told]: string[][] = [[], []];
    page.setDefaultTimeout(90_000);
    page.on('pageerror', (error) => problems.push(error.message));
    page.on(
      'console',
      (line) =>
        line.type() === 'error' &&
        !/^WebSocket|status of 400/.test(line.text()) &&
        problems.push(`${line.text()} ${line.location().url}`),
    );
    page.on('dialog', (dialog) => void (dialog.type() === 'alert' ? problems.push('A script ran.') : dialog.accept()));
    await page.goto(lab.url);
    await setUp(page);
    const key = await allocate(page);
    page.on('response', (response) => {
      if (/\/api\/(lab|night|sheet|overview|keeper)\b/.test(response.url()))
        void response.text().then(
          (text) => told.push(text),
          () => undefined,
        );
    });

    // The first bed's night is killed, and goes on once the other bed's has begun.
    await prepare(page, 'P01, visit 1', 'main', 2);
    await watch(page, NIGHT_MINUTES / 2, 1);
    // A dashboard whose night is gone would go on asking for it, and each refusal is an error in the console.
    await page.goto(lab.url);
    killNights(folder);
    await prepare(page, 'P02, visit 1', 'room-2', 1);
    await watch(page, NIGHT_MINUTES, 1);
    const otherBed = page.url();
    await page.goto(lab.url);
    await sees(page, 'is being recorded in bed room-2');
    await follow(page, 'Resume or close it');
    await press(page, 'Resume the night');
    await watch(page, NIGHT_MINUTES, 2);
    await endNight(page);
    await sees(page, 'The night was cut off, and resumed after');
    await fill(page, 'What happened', MARKUP);
    await press(page, 'Add as a deviation');
    await sees(page, MARKUP);
    await press(page, 'Ask for the guesses');
    await page.getByLabel("The sleeper's guess").selectOption('stim');
    await page.getByLabel("The technician's guess").selectOption('Cannot tell');
    await press(page, 'Note the guesses');
    await sees(page, 'Noted for the sleeper and the technician.');
    await page.getByText('There was an adverse event').click();
    await fill(page, 'The adverse event', 'A headache');
    await page.getByLabel('Severity').selectOption('mild');
    await press(page, 'Note the event');
    await sees(page, 'A mild adverse event: A headache');

    await press(page, 'Score it');
    await page.getByLabel('Your name').fill('scorer');
    await press(page, 'Start from blank');
    await page.locator('page-plot[data-shown-seconds="0-30"]').waitFor();
    for (const stage of 'w22222222222') await page.keyboard.press(stage);
    await eventually(() =>
      expect(readFileSync(join(folder, 'nights/P01/visit-1.scoring/scorer.json'), 'utf8')).toMatch(
        /"durationSeconds": ?330\b/,
      ),
    );
    await page.goto(otherBed);
    await endNight(page);

    // P02 sleeps under P03's name, and then the sound is made longer.
    await prepare(page, 'P03, visit 1', 'room-2', 1);
    await watch(page, NIGHT_MINUTES, 1);
    await endNight(page);
    await follow(page, 'Set-up');
    await press(page, 'main');
    await fill(page, 'Length (ms)', '100');
    await press(page, 'Save the set-up');
    await sees(page, 'No visit starts until it is put back');
    await follow(page, 'Keeper');
    await asKeeper(page, 'The stimulus', {}, 'Amend the stimulus');
    await sees(page, 'The stimulus was amended');
    const move = {
      Night: 'P03, visit 1',
      'What to do': 'Move it to the right person',
      'Who slept it': 'P02',
      'As their visit': '2',
    };
    await asKeeper(page, 'Change a night', move);
    await sees(page, 'The night was moved from P03, visit 1 to P02, visit 2.');
    await asKeeper(page, 'Change a night', { Night: 'P03, visit 1' });
    await sees(page, 'The visit was marked as missed.');
    await asKeeper(page, 'Change a person', { Person: 'P03' });
    await sees(page, 'Withdrawn; the nights so far');
    await prepare(page, 'P01, visit 2', 'main', 2);
    await watch(page, NIGHT_MINUTES, 1);
    await endNight(page);

    await follow(page, 'Overview');
    await sees(page, /^4 nights/);
    await sees(page, /Scored by scorer \(\d+%\)/);
    await sees(page, MARKUP);
    expect(await page.locator('.scroll').evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(0);

    await follow(page, 'Keeper');
    await page.getByLabel('The scoring of P01, visit 1').selectOption('["scorer"]');
    await sees(page, 'The scoring of scorer was chosen');
    await fill(page, 'New outcome', 'mood');
    await press(page, 'Add the column');
    await page.getByLabel('mood of P01, visit 1').waitFor();
    const upload = async (last: string) => {
      const buffer = Buffer.from(`subject;visit;recall\nP01;1;20,5\nP01;2;21,5\nP02;1;22,5\nP02;2;${last}\n`);
      await page
        .getByLabel('A spreadsheet of outcomes')
        .setInputFiles({ name: 'recall.csv', mimeType: 'text/csv', buffer });
      await press(page, 'Import it');
    };
    await upload('3O');
    await sees(page, /Line 5: recall "3O"/);
    await upload('30');
    await sees(page, 'Entered 4 new values');
    await press(page, 'Freeze the data');
    await sees(page, 'Nothing has changed since.');
    await fill(page, 'recall of P02, visit 2', '23.5');
    await page.keyboard.press('Tab');
    await sees(page, 'The report will flag these later changes.');
    expect(told.length).toBeGreaterThan(50);
    expect(told.join()).not.toMatch(/\b(stim|sham)\b|shamShare/);
    writeFileSync(join(folder, 'plan.json'), '{ "maps": "bonferroni" }');
    const unblinding = region(page, 'Unblind the study');
    await unblinding.getByLabel('The key').setInputFiles(key);
    await unblinding.getByLabel('Your name').fill('the keeper');
    await unblinding.getByLabel('Reason').fill('The trial is over.');
    await press(page, 'Unblind the study');
    const [report] = await Promise.all([page.waitForEvent('popup'), follow(page, 'Open the report')]);
    await sees(report, /^Primary endpoint \(sealed on [\d-]+\), recall, stim less sham: n\/a/);
    for (const text of [
      /CONSORT/,
      'recall went from 30 to 23.5',
      'moved from P03, visit 1',
      'A headache',
      '100 ms',
      MARKUP,
    ])
      await sees(report, text);
    await report.locator('a[href*="night="]').first().dispatchEvent('click');
    await report.waitForURL(/night=0/);
    await sees(report, /spindles/i);

    const opened = (await lab.get('keeper')).study.folder;
    expect(readFileSync(join(opened, 'results/resolved-plan.json'), 'utf8')).toContain('"bonferroni"');
    const rows = rowsOf(opened, 'study.tsv');
    expect(
      rows.map(({ subject, night, hypnogram, recall }) => [subject, night, hypnogram.endsWith('scorer.json'), recall]),
    ).toEqual([
      ['P01', '1', true, '20.5'],
      ['P01', '2', false, '21.5'],
      ['P02', '1', false, '22.5'],
      ['P02', '2', false, '23.5'],
    ]);
    const allocated = rowsOf(opened, 'schedule.tsv').map(({ condition }) => condition);
    expect(rows.map(({ condition }) => condition)).toEqual([0, 1, 2, 4].map((place) => allocated[place]));
    expect((await lab.get('keeper')).ledger.find(({ type }: any) => type === 'began').by).toBe('night shift');
    for (const { subject, condition, recording } of rows) {
      const triggers = (await readArchive(join(opened, recording))).events.filter(
        ({ trigger }) => trigger?.delivery === 'sent',
      );
      expect(new Set(triggers.map(({ type, dose }) => `${type} ${dose?.levelDb}`))).toEqual(
        new Set([`${condition} ${subject === 'P01' ? -64 : -67}`]),
      );
    }
    expect(problems).toEqual([]);
  },
);
