import { Buffer } from 'buffer';
import dayjs from 'dayjs';
import Decimal from 'decimal.js';
import { defineClass } from 'krelay';
import { DateTime } from 'luxon';
import protobuf from 'protobufjs/light';
import { Temporal } from 'temporal-polyfill/implementation';
import { Line } from './classes.ts';

const fields = { text: { id: 1, type: 'string' }, age: { id: 2, type: 'int32' } };
const schema = { nested: { Query: { fields, oneofs: { by: { oneof: ['age'] } } } } };
const Query = protobuf.Root.fromJSON(schema).lookupType('Query');

defineClass('query', Query.ctor);
defineClass('buffer', Buffer, {
  toData: (it) => new Uint8Array(it),
  fromData: (bytes) => Buffer.from(bytes),
});
defineClass('dayjs', dayjs, { toData: Number, fromData: (time) => dayjs(time) });
defineClass('plain-date', Temporal.PlainDate, {
  toData: String,
  fromData: (text) => Temporal.PlainDate.from(text),
});
defineClass('date-time', DateTime, {
  toData: (it) => [it.toMillis(), it.zoneName],
  fromData: ([time, zone]) => DateTime.fromMillis(time, { zone }),
});

export const makeValues = () => ({
  line: new Line('tea', new Decimal('0.3'), 2),
  decimal: new Decimal('0.30000000000000000001'),
  luxon: DateTime.fromISO('2026-12-24', { zone: 'Europe/Paris' }),
  dayjs: dayjs(1e9),
  temporal: Temporal.PlainDate.from('2026-12-24'),
  protobuf: Query.create({ age: 7 }),
  buffer: Buffer.from('tea'),
});

export const readValues = (values) => ({
  line: `${values.line.count} × ${values.line.name}: ${values.line.total}`,
  decimal: values.decimal.toFixed(),
  luxon: values.luxon.plus({ days: 1 }).toISO(),
  dayjs: values.dayjs.year(),
  temporal: values.temporal.add({ days: 1 }).toString(),
  protobuf: [values.protobuf.text, values.protobuf.age, values.protobuf.by],
  buffer: values.buffer.toString(),
});
