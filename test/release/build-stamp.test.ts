import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { stampOf } from '../../.ci/build-stamp.js';
import { BUILD_KEY, builtFile } from '../../src/core/package.js';
import { scratch } from '../support/command.js';
import { required } from '../support/tools.js';

const hasGit = required(spawnSync('git', ['--version']).status === 0 || undefined, 'git');
const SETTINGS = ['user.name=test', 'user.email=test@example.org', 'commit.gpgsign=false', 'core.hooksPath=none'];

function git(cwd: string, ...words: string[]) {
  const settings = SETTINGS.flatMap((setting) => ['-c', setting]);
  return execFileSync('git', [...settings, ...words], { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
}

function sources(root = scratch()) {
  mkdirSync(join(root, 'src'), { recursive: true });
  writeFileSync(join(root, 'package.json'), '{ "version": "1.2.3" }');
  writeFileSync(join(root, 'src/a.ts'), 'one');
  return root;
}

function commit(root: string) {
  git(root, 'init');
  git(root, 'add', '.');
  git(root, 'commit', '--allow-empty', '-m', 'Some');
  return git(root, 'rev-parse', 'HEAD').slice(0, 12);
}

afterEach(() => vi.unstubAllEnvs());

describe.skipIf(!hasGit)("a build's stamp", () => {
  it('follows the commit, even one that changes no source', () => {
    const root = sources();
    const first = commit(root);
    expect(stampOf(root)).toMatchObject({ version: '1.2.3', commit: first });
    const second = commit(root);
    expect(stampOf(root).commit).toBe(second);
  });

  it.each([
    ['src/a.ts', '-modified'],
    ['src/new.ts', '-modified'],
    ['night.edf', ''],
  ])('after a change of %s ends in "%s"', (file, mark) => {
    const root = sources();
    const head = commit(root);
    writeFileSync(join(root, file), 'two');
    expect(stampOf(root).commit).toBe(head + mark);
  });

  it('takes no commit from a repository that the sources lie in, or that a hook names', () => {
    const other = scratch();
    const inside = sources(join(other, 'tools/sigmaloop'));
    commit(other);
    expect(stampOf(inside).commit).toBe('unknown');
    vi.stubEnv('GIT_DIR', join(other, '.git'));
    expect(stampOf(sources()).commit).toBe('unknown');
  });

  it('says that the commit is unknown without git', () => {
    const root = sources();
    commit(root);
    vi.stubEnv('PATH', scratch());
    expect(stampOf(root).commit).toBe('unknown');
  });
});

it('sources without a commit are told apart by their content, and not by their place', () => {
  const [one, same, other] = [sources(), sources(), sources()];
  writeFileSync(join(other, 'src/a.ts'), 'two');
  expect(stampOf(same)).toEqual(stampOf(one));
  expect(stampOf(other).sourcesSha256).not.toBe(stampOf(one).sourcesSha256);
});

it('dist/ has the stamp of the sources as they are now', () => {
  expect(JSON.parse(readFileSync(builtFile('build.json'), 'utf8'))).toEqual(stampOf(builtFile('..')));
});

it('results that are kept for later are keyed by the sources, since two modified builds have one commit', () => {
  expect(BUILD_KEY).toContain(JSON.parse(readFileSync(builtFile('build.json'), 'utf8')).sourcesSha256);
});
