/** A lab's pages. */
import { basename } from 'node:path';
import { VERSION } from '../core/package.js';
import type { Call } from '../server/routes.js';
import { type Site, type SiteOptions, openSite } from '../server/site.js';
import type { Rights } from '../wire/messages.js';
import { Bedsides } from './bedside.js';
import { neighbourOf } from './neighbours.js';
import { keeperRoutes } from './routes/keeper.js';
import { morningRoutes } from './routes/morning.js';
import { nightRoutes } from './routes/night.js';
import { setupRoutes } from './routes/setup.js';
import { Sheets } from './sheets.js';
import { StudyReport } from './study-report.js';
import { Viewers } from './viewers.js';

export interface Identity {
  readonly name: string;
  readonly folder: string;
  readonly rights: Rights;
  readonly version: string;
  readonly pid: number;
}

type LabServer = Pick<Site, 'url' | 'viewUrl' | 'close'>;

interface Parts {
  readonly bedsides: Bedsides;
  readonly viewers: Viewers;
  readonly sheets: Sheets;
  readonly report: StudyReport;
}

function labRoutes(lab: string, { bedsides, viewers, sheets, report }: Parts) {
  return {
    'GET /api/identity': ({ rights }: Call): Identity => ({
      name: basename(lab),
      folder: lab,
      rights,
      version: VERSION,
      pid: process.pid,
    }),
    ...setupRoutes(lab, bedsides),
    ...nightRoutes(lab, bedsides),
    ...morningRoutes(lab, sheets, viewers),
    ...keeperRoutes(lab, report, sheets, viewers),
  };
}

/** The one map by which the pages' calls are typed. */
export type LabRoutes = ReturnType<typeof labRoutes>;

/** Closing it leaves every night running. @param lab The whole path of the lab's folder. */
export async function serveLab(lab: string, usualPort: number, options: SiteOptions): Promise<LabServer> {
  const bedsides = new Bedsides(lab, () => neighbourOf(site, options, 'dashboard'));
  const viewers = new Viewers(() => neighbourOf(site, options, 'viewer'));
  const sheets = new Sheets(lab);
  const report = new StudyReport(lab);
  const routes = labRoutes(lab, { bedsides, viewers, sheets, report });
  const site: Site = await openSite({ folder: 'ui/lab', usualPort, routes }, options);
  return {
    url: site.url,
    viewUrl: site.viewUrl,
    async close() {
      await Promise.all([report.close(), site.close(), bedsides.close(), viewers.close(), sheets.close()]);
    },
  };
}
