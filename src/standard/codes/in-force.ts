/** Code lists that have been published since the standard, and that reading, checking and writing may be given. */
import type { Problem } from '../findings.js';
import type { CodeType, SimpleType } from '../model/describe.js';
import { quote } from '../text.js';
import { codeLists } from './lists.js';

export interface CodesInForce {
  version: string;
  has(code: string): boolean;
}

export interface ListsInForce {
  /** The capability codes that are valid, in place of those of 1.0. */
  capabilities?: CodesInForce & {
    /** Valid, but no longer in the catalogue. */
    isWithdrawn?(code: string): boolean;
  };
  /** The standard binds no version of this list, so another key is only warned of. */
  regionalKeys?: CodesInForce;
}

type Rule = Pick<SimpleType, 'accepts' | 'allowed' | 'list'>;

export function ruleInForce(rule: Rule, { capabilities }: ListsInForce): Rule {
  if (!capabilities || rule.list !== codeLists.Faehigkeit) return rule;
  return {
    list: rule.list,
    accepts: (code) => capabilities.has(code),
    allowed: `ein Code des Fähigkeitenkatalogs in der Version ${capabilities.version}`,
  };
}

/** What is to be said of a code that is valid. */
export function codeWarning(type: CodeType, code: string, lists: ListsInForce): Problem | undefined {
  const { capabilities, regionalKeys } = lists;
  if (type.external && regionalKeys && !regionalKeys.has(code)) {
    const reason = `Der Regionalschlüssel ${quote(code)} steht nicht in der Liste der Version ${regionalKeys.version}. Er kann aus einer anderen Version stammen und bleibt, wie er ist.`;
    return { code: 'UNKNOWN_REGIONAL_KEY', reason, value: code.slice(0, 200) };
  }
  if (type.code.list !== codeLists.Faehigkeit || !capabilities?.isWithdrawn?.(code)) return undefined;
  const reason = `Die Fähigkeit ${quote(code)} steht nicht mehr im Fähigkeitenkatalog der Version ${capabilities.version}. Sie bleibt, wie sie ist.`;
  return { code: 'WITHDRAWN_CODE', reason, value: code };
}
