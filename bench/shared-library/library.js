// It stands for a large library. Each thread keeps all of it.
import * as redux from '@reduxjs/toolkit';
import * as mobx from 'mobx';
import * as rxjs from 'rxjs';
import * as xstate from 'xstate';

export const library = { redux, mobx, rxjs, xstate };
globalThis.library = library;
