// The built `realmgate/direct`, with just the rights that `grantDecide` gives.
import { App, Stack } from 'aws-cdk-lib';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { onTestFinished } from 'vitest';
import { RealmgateDirect } from '../../dist/direct.js';
import { connectionTo } from '../../infra/local/resources.ts';
import { Realmgate } from '../../infra/realmgate.ts';
import { denials, tableArn } from './iam.ts';
import { awsError, startProxy } from './proxy.ts';
import { ACCESS_KEY } from './rehearsal.ts';
import { platform } from './stacks.ts';

let granted;

export function grantedToDecide(table) {
  if (!granted) {
    const stack = new Stack(new App(), 'BackEnd');
    const role = new Role(stack, 'Role', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
    const realmgate = new Realmgate(stack, 'Access');
    realmgate.grantDecide(role);
    const text = JSON.stringify(stack.resolve(role.node.findChild('DefaultPolicy').document).Statement);
    granted = text.replaceAll(JSON.stringify(stack.resolve(realmgate.table.tableArn)), '"<table>"');
  }
  return JSON.parse(granted.replaceAll('<table>', tableArn(table)));
}

/** For the running test. Set `link.intercept` to come between it and the table. */
export async function directTo({ table }, link = {}) {
  const statements = grantedToDecide(table);
  const proxy = await startProxy(platform.endpoints, (call, pass) => {
    if (denials(statements, call).length) return awsError('AccessDeniedException');
    return link.intercept ? link.intercept(call, pass) : pass();
  });
  onTestFinished(proxy.stop);
  const { endpoint, region, credentials } = connectionTo(proxy.url, ACCESS_KEY);
  return new RealmgateDirect({ table, endpoint, region, credentials });
}
