import { exposeModels } from 'krelay/model/worker';
import { KRelay } from 'krelay/worker';
import { settings } from '../settings';
import { openChangeLog } from './change-log';
import { createModels } from './models';
import { makeIssues } from './samples';

const opened = Promise.all([openChangeLog(), settings.sync()]);
const samples = makeIssues(100_000);
exposeModels(opened.then(([log]) => createModels(samples, log, KRelay)));
