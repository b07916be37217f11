// The editor of a panel's query: a list of the kinds of query, and a field for each parameter of the chosen kind.

import type { QueryEditorProps } from "@grafana/data";
import { getTemplateSrv } from "@grafana/runtime";
import { Alert, Combobox, Field, LoadingPlaceholder, MultiCombobox, Stack } from "@grafana/ui";
import { useEffect, useId, useState } from "react";

import type { DataSource } from "./datasource";
import type { Kind, Parameter, Query, Settings } from "./types";

type Props = QueryEditorProps<DataSource, Query, Settings>;

export function QueryEditor({ datasource, query, onChange, onRunQuery }: Props) {
  const id = useId();
  const kinds = useKinds(datasource);
  if (kinds === "loading") {
    return <LoadingPlaceholder text="Asking the data source for its queries" />;
  }
  if (kinds === "failed") {
    return <Alert title="The data source does not answer. Test it on its settings page." />;
  }

  const kind = kinds.find(({ name }) => name === query.kind);
  // The backend refuses a parameter or a field that its kind does not have, so those are dropped when the kind changes.
  const saveAndRun = (next: Kind, given: Query["parameters"] = {}) => {
    const fits = (name: string) =>
      next.parameters.some((parameter) => parameter.name === name) && (name !== "fields" || next === kind);
    const kept = Object.entries(given).filter(([name, values]) => values.length > 0 && fits(name));
    onChange({ ...query, kind: next.name, parameters: Object.fromEntries(kept) });
    onRunQuery();
  };

  return (
    <>
      <Field label="Query" description={kind?.about}>
        <Combobox
          id={`${id}-kind`}
          width={40}
          value={kind?.name ?? null}
          options={kinds.map(({ name, title, about }) => ({ value: name, label: title, description: about }))}
          onChange={({ value }) => {
            const chosen = kinds.find(({ name }) => name === value);
            if (chosen) {
              saveAndRun(chosen, query.parameters);
            }
          }}
        />
      </Field>
      <Stack wrap="wrap">
        {kind?.parameters.map((parameter) => (
          <Field key={parameter.name} label={parameter.label}>
            <ParameterInput
              id={`${id}-${parameter.name}`}
              parameter={parameter}
              values={[query.parameters?.[parameter.name] ?? []].flat()}
              onCommit={(values) => {
                saveAndRun(kind, { ...query.parameters, [parameter.name]: values });
              }}
            />
          </Field>
        ))}
      </Stack>
    </>
  );
}

/** Asks the backend for its kinds of query. */
function useKinds(datasource: DataSource) {
  const [kinds, setKinds] = useState<Kind[] | "loading" | "failed">("loading");
  useEffect(() => {
    datasource.kinds().then(setKinds, () => {
      setKinds("failed");
    });
  }, [datasource]);
  return kinds;
}

interface ParameterInputProps {
  id: string;
  parameter: Parameter;
  values: string[];
  onCommit: (values: string[]) => void;
}

/** Offers a parameter's own choices, and the dashboard's variables. */
function ParameterInput({ id, parameter, values, onCommit }: ParameterInputProps) {
  const variables = getTemplateSrv()
    .getVariables()
    .map(({ name }) => `$${name}`);
  const common = {
    id,
    width: 28,
    placeholder: parameter.hint,
    createCustomValue: !parameter.choices,
    options: [...(parameter.choices ?? []), ...variables].map((value) => ({ value, label: value })),
  };
  return parameter.many ? (
    <MultiCombobox
      {...common}
      value={values}
      onChange={(chosen) => {
        onCommit(chosen.map(({ value }) => value));
      }}
    />
  ) : (
    <Combobox
      {...common}
      isClearable
      value={values[0] ?? null}
      onChange={(chosen) => {
        onCommit(chosen ? [chosen.value] : []);
      }}
    />
  );
}
