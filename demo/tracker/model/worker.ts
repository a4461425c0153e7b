import { exposeModels } from 'krelay/model/worker';
import { createModels } from './models';
import { makeIssues } from './samples';

exposeModels(createModels(makeIssues(100_000)));
