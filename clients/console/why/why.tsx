import type { VNode } from 'preact';
import { isBuiltInAction } from '../../../shared/model/actions.ts';
import { answersTo } from '../../../shared/model/names.ts';
import { anyPathFault, collectionPathFault, objectPathFault } from '../../../shared/model/paths.ts';
import { NO_POLICY } from '../../../shared/model/policy.ts';
import type { Action } from '../../sdk/index.ts';
import { PathField } from '../records/path-input.tsx';
import { address, go, withQuery } from '../state/address.ts';
import { dataOf, refresh, useLoad } from '../state/loading.ts';
import { useNames } from '../state/names.ts';
import { loadOwnPolicy } from '../state/policy.ts';
import { useActing } from '../state/role.ts';
import { Choice, Field } from '../ui/fields.tsx';
import { Form, type Values } from '../ui/form.tsx';
import { Icon } from '../ui/icon.tsx';
import { Card, Page } from '../ui/layout.tsx';
import { Await, Empty } from '../ui/states.tsx';
import { actionInWords } from '../ui/words.ts';
import { Chain } from './chain.tsx';
import { WhoCan } from './who-can.tsx';

interface Question {
  person: string;
  action: Action;
  path: string;
}

function Answer({ person, action, path }: Question): VNode {
  const { segment, me } = useActing();
  // Root may have no principal here, and could then not be asked about by name.
  const answer = useLoad(JSON.stringify([person, action, path]), () =>
    segment.explain(action, path, answersTo(me, person) ? {} : { principal: person }),
  );
  return (
    <Card title="Answer">
      <div class="stack" aria-live="polite">
        <Await value={answer}>
          {({ allowed, reason }) => (
            <>
              <p class={allowed ? 'verdict good' : 'verdict bad'}>
                <Icon name={allowed ? 'check' : 'cross'} />
                {allowed ? 'Allowed' : 'Denied'}
              </p>
              <p>{reason.sentence}</p>
              <Chain person={person} action={action} path={path} reason={reason} />
            </>
          )}
        </Await>
      </div>
    </Card>
  );
}

function ask(values: Values): void {
  const [action, path] = [values.text('action'), values.text('path').replace(/^\/|\/$/g, '')];
  // Whether a custom action is asked of a collection or of a record depends on what it needs there.
  const faultOf = action === 'create' ? collectionPathFault : isBuiltInAction(action) ? objectPathFault : anyPathFault;
  const fault = faultOf(path);
  if (fault) throw new Error(`The path ${fault.message.replace(/^part/, 'is wrong: part')}.`);
  const href = withQuery({ person: values.text('person'), action, path });
  // The same question may have another answer by now.
  if (href === location.hash) refresh();
  else go(href);
}

function QuestionForm({ person, action, path }: Question): VNode {
  const { segment, me } = useActing();
  const users = useNames('users');
  const { actions } = dataOf(useLoad('policy', () => loadOwnPolicy(segment))) ?? NO_POLICY;
  const options = Object.fromEntries(
    [...actions, action].map((name) => [name, name === 'create' ? 'create in' : actionInWords(name)]),
  );
  return (
    <Form submit="Explain" inline onSubmit={ask}>
      {me.administrator || me.delegate ? (
        <Field label="Person" name="person" required initial={person} suggestions={users} />
      ) : (
        <Choice label="Person" name="person" initial={me.name} options={{ [me.name]: me.name }} />
      )}
      <Choice<string> label="Action" name="action" initial={action} options={options} />
      <PathField label="Record" name="path" required initial={path} />
    </Form>
  );
}

export function WhyView(): VNode {
  const { me } = useActing();
  const { query } = address.use();
  const inquirer = me.administrator || me.delegate;
  const question: Question = {
    person: (inquirer && query.person) || me.name,
    action: query.action || 'browse',
    path: query.path ?? '',
  };
  const lead = `See why someone may or may not do something.${inquirer ? '' : ' Only administrators can ask about other people.'}`;
  return (
    <Page title="Why?" lead={lead}>
      <Card>
        <QuestionForm {...question} />
      </Card>
      {question.path ? (
        <div class="columns wide-left">
          <Answer {...question} />
          <WhoCan action={question.action} path={question.path} />
        </div>
      ) : (
        <Card>
          <Empty title="Choose a record to ask about">
            The answer names the level or the rule that decides, and the groups that lead to it.
          </Empty>
        </Card>
      )}
    </Page>
  );
}
