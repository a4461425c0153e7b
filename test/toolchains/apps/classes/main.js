import { createTable, getCoreRowModel, getSortedRowModel } from '@tanstack/table-core';
import Chart from 'chart.js/auto';
import { connectModels } from 'krelay/model';
import { SoldOutError } from './classes.ts';
import { makeValues, readValues } from './values.js';

const start = () => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
const shop = connectModels('app', start).model('shop');

/** The table sorts a copy, and its rows lead back to the state's. */
async function sortTable() {
  const table = createTable({
    data: shop.getState().rows,
    columns: [{ accessorKey: 'x' }],
    state: { sorting: [{ id: 'x', desc: true }] },
    getCoreRowModel: getCoreRowModel(),
    getSortedRowModel: getSortedRowModel(),
  });
  const rows = table.getSortedRowModel().rows.map(({ original }) => original);
  return [rows.map(({ x }) => x), await shop.call.indexOf(rows[0])];
}

/** The chart marks the list that it gets, so it gets a copy. */
async function drawChart() {
  const points = () => [...shop.getState().rows];
  const canvas = document.body.appendChild(document.createElement('canvas'));
  const chart = new Chart(canvas, { type: 'scatter', data: { datasets: [{ data: points() }] } });
  const counts = [chart.getDatasetMeta(0).data.length];
  await shop.call.add();
  chart.data.datasets[0].data = points();
  chart.update();
  return [...counts, chart.getDatasetMeta(0).data.length];
}

async function run() {
  await shop.ready();
  const { values } = shop.getState();
  await shop.call.makeAgain();
  return {
    inWorker: await shop.call.read(makeValues()),
    result: readValues(await shop.call.make()),
    state: readValues(values),
    keepsIdentity: shop.getState().values === values,
    isSoldOut: await shop.call.buy().catch((error) => error instanceof SoldOutError),
    undeclared: await shop.call.undeclared().catch(({ message }) => message),
    table: await sortTable(),
    chart: await drawChart(),
  };
}

window.outcome = run();
