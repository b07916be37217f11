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
    const filled = Object.entries(query.parameters ?? {}).map(([name, given]) => [name, [given].flat().flatMap((text) => expand(text, scope))] as const);
    return { ...query, parameters: Object.fromEntries(filled) };
  }
}

class Variables extends DataSourceVariableSupport<DataSource> {}

/** Gives a text for each value of a multi-value variable. Grafana would join them, and a name may hold whatever it joins them with. */
function expand(text: string, scope: ScopedVars): string[] {
  let count = 1;
  const nth = (n: number) =>
    getTemplateSrv().replace(text, scope, (value: string | string[]) => {
      const values = [value].flat();
      count = Math.max(count, values.length);
      return values[n] ?? values[0] ?? "";
    });
  const texts: string[] = [];
  while (texts.length < count) {
    texts.push(nth(texts.length));
  }
  return texts;
}
