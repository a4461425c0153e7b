import { createListenerMiddleware } from '@reduxjs/toolkit';
import { toast } from './toast';

export const budget = createListenerMiddleware<{ data: { total: number } }>();

budget.startListening({
  predicate: (_, now, before) => now.data.total > 100 && before.data.total <= 100,
  effect: () => toast('Over budget'),
});
