// Comes between the functions and the table: it injects faults, and delivers the steps of jobs, badly.

import { STEP_PREFIX } from '../../shared/store/keys.ts';
import { until } from '../support/client.ts';
import { awsError, HANG_UP } from '../support/proxy.ts';

const MOST_JOB_WRITES = 200_000;

const conflict = () =>
  awsError('TransactionCanceledException', 400, { CancellationReasons: [{ Code: 'TransactionConflict' }] });
const keyOf = ({ Put }) => Put?.Item.pk.S ?? '';
const without = (unwanted) => (input) => ({
  ...input,
  TransactItems: input.TransactItems.filter((action) => !unwanted.test(keyOf(action))),
});

/** Faults that the service cannot know of. Each spoils some writes, and the soak has to notice. */
export const PLANTS = {
  'lost-write': without(/^(object|children|owned)\//),
  'stale-copy': without(/^user\/.*\/7$/),
  'stale-index-row': without(/^owned\//),
};

export function startWeather(stack, pick, plant) {
  const struck = { throttled: 0, conflicts: 0, lostReplies: 0, killedJobs: 0 };
  /** The folded names of the segments that get faults. */
  const exposed = new Set();
  const steps = new Map();
  let [delivering, jobWrites] = [Promise.resolve(), 0];

  async function deliver(Keys) {
    const event = { Records: [{ eventName: 'INSERT', dynamodb: { Keys } }] };
    for (let done = false; !done; )
      done = await stack.functions.jobs.invoke(event).then(
        () => true,
        // A job that was killed too often has given up, and waits to be resumed.
        ({ message }) => message.startsWith('A step failed'),
      );
    steps.delete(Keys.pk.S);
  }

  async function write(call, pass, faulty) {
    const answer = await pass(faulty && plant && pick(20) === 0 ? PLANTS[plant](call.input) : undefined);
    for (const { Put } of answer.status === 200 ? call.input.TransactItems : []) {
      if (!Put?.Item.pk.S.startsWith(STEP_PREFIX)) continue;
      const { pk, sk } = Put.Item;
      steps.set(pk.S, pk.S.split('/')[1]);
      delivering = delivering.then(() => deliver({ pk, sk }));
    }
    if (call.function === 'jobs') jobWrites++;
    const roll = faulty ? pick(100) : 100;
    if (roll < 4 && call.function === 'jobs') {
      struck.killedJobs++;
      await stack.functions.jobs.stop();
    } else if (roll < 4) {
      struck.lostReplies++;
      return HANG_UP;
    }
    return answer;
  }

  stack.intercept = (call, pass) => {
    if (call.service !== 'dynamodb') return pass();
    const faulty = exposed.has(/seg-\w{8}/.exec(JSON.stringify(call.input))?.[0]);
    const roll = faulty ? pick(100) : 100;
    if (roll < 1 && ++struck.throttled) return awsError('ThrottlingException');
    if (!call.input.TransactItems) return pass();
    return roll < 6 && ++struck.conflicts ? conflict() : write(call, pass, faulty);
  };

  /** An erasure takes long when it is killed this often, so only jobs that have stopped writing are given up on. */
  async function jobsOf(segment) {
    const isIdle = () => ![...steps.values()].includes(segment.toLowerCase());
    for (let seen = jobWrites; !isIdle(); seen = jobWrites) {
      if (jobWrites > MOST_JOB_WRITES) throw new Error('A job goes on without end.');
      await until(() => isIdle() || jobWrites > seen, 'the jobs');
    }
  }

  return { struck, exposed, jobsOf };
}
