import { connectModels } from 'krelay/model';
import { useModel } from 'krelay/react';
import { createElement } from 'react';
import { createRoot } from 'react-dom/client';
import './library.js';

const start = () => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
const list = connectModels('app', start).model('list', []);

const List = () => useModel(list).map((row) => createElement('li', { key: row }, row));
createRoot(document.getElementById('root')).render(createElement(List));
