import { exposeModels } from 'krelay/model/worker';
import { settings } from '../settings';
import { createModels } from './models';
import { makeIssues } from './samples';

exposeModels(settings.sync().then(() => createModels(makeIssues(100_000))));
