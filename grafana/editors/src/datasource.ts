// The data source in the browser. It fills in the dashboard's variables, and passes each query to the backend.

import { DataSourceVariableSupport, type DataSourceInstanceSettings, type ScopedVars } from "@grafana/data";
import { DataSourceWithBackend, getTemplateSrv } from "@grafana/runtime";

import type { Kind, Query, Settings } from "./types";

export class DataSource extends DataSourceWithBackend<Query, Settings> {
  constructor(settings: DataSourceInstanceSettings<Settings>) {
    super(settings);
    // Variables and annotations go through the ordinary query, with the ordinary editor.
    this.variables = new Variables();
    this.annotations = {};
  }

  kinds(): Promise<Kind[]> {
    return this.getResource<Kind[]>("kinds");
  }

  getDefaultQuery(): Partial<Query> {
    return { kind: "totals" };
  }

  filterQuery(query: Query): boolean {
    return Boolean(query.kind);
  }

  applyTemplateVariables(query: Query, scope: ScopedVars): Query {
    const parameters: Record<string, string[]> = {};
    for (const [name, given] of Object.entries(query.parameters ?? {})) {
      parameters[name] = [given].flat().flatMap((text) => expandVariables(text, scope));
    }
    return { ...query, parameters };
  }
}

class Variables extends DataSourceVariableSupport<DataSource> {}

/**
 * Gives one text for each value of a multi-value variable. Grafana would join the values into one text,
 * which could not be split again, because a name may hold the separator.
 */
function expandVariables(text: string, scope: ScopedVars): string[] {
  let count = 1; // the first replacement finds out how many values there are
  const withNthValue = (n: number) =>
    getTemplateSrv().replace(text, scope, (value: string | string[]) => {
      const values = [value].flat();
      count = Math.max(count, values.length);
      return values[n] ?? values[0] ?? "";
    });
  const texts: string[] = [];
  while (texts.length < count) {
    texts.push(withNthValue(texts.length));
  }
  return texts;
}
