/**
 * Loaded with `--import`, this moves a process's clock by CLOCK_SHIFT milliseconds, so that nothing in a fixture
 * expires with the calendar. File times do not move, so every lock looks stale: run one writer at a time.
 */
const shift = Number(process.env.CLOCK_SHIFT);
const realNow = Date.now;

Date.now = () => realNow() + shift;
globalThis.Date = new Proxy(Date, {
  construct: (target, args, subclass) => Reflect.construct(target, args.length > 0 ? args : [Date.now()], subclass),
});
