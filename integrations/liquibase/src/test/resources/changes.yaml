databaseChangeLog:
  - changeSet:
      id: tables
      author: test
      changes:
        - createTable:
            tableName: Person
            remarks: It's people
            columns:
              - column: {name: id, type: bigint, autoIncrement: true, constraints: {primaryKey: true, primaryKeyName: pk_person}}
              - column: {name: name, type: varchar(20), remarks: In full, constraints: {nullable: false, unique: true}}
              - column: {name: order, type: int, defaultValueNumeric: 7}
              - column: {name: active, type: boolean, defaultValueBoolean: true}
        - createTable:
            tableName: kinds
            columns:
              - column: {name: a, type: uuid, defaultValue: 123e4567-e89b-12d3-a456-426614174000}
              - column: {name: b, type: timestamp with time zone, defaultValueComputed: current_timestamp}
              - column: {name: c, type: datetime, defaultValueDate: "2020-01-02T03:04:05"}
              - column: {name: d, type: "number(9,2)"}
              - column: {name: e, type: real}
              - column: {name: f, type: double}
              - column: {name: g, type: clob}
              - column: {name: h, type: blob}
              - column: {name: i, type: nvarchar(5)}
              - column: {name: j, type: nchar(2)}
              - column: {name: k, type: currency}
              - column: {name: l, type: tinyint}
              - column: {name: m, type: mediumint}
              - column: {name: n, type: time}
              - column: {name: o, type: jsonb}
              - column: {name: p, type: xml}
              - column: {name: q, type: timestamp(3)}
              - column: {name: r, type: varbinary(16)}
              - column: {name: s, type: java.sql.Types.VARCHAR(3)}
              - column: {name: t, type: bigserial}
        - createTable:
            tableName: team
            columns:
              - column: {name: id, type: int, constraints: {nullable: false}}
              - column: {name: name, type: text}
              - column: {name: founded, type: date}
        - loadData: {tableName: team, file: teams.csv}
        - insert: {tableName: person, columns: [column: {name: name, value: Ann}]}
        - insert: {tableName: person, columns: [column: {name: name, value: Bob}]}
  - changeSet:
      id: tag
      author: test
      changes:
        - tagDatabase: {tag: base}
  - changeSet:
      id: undone by themselves
      author: test
      changes:
        - createSequence: {sequenceName: counter, startValue: 100, incrementBy: 5, minValue: 1, cycle: false, cacheSize: 10, dataType: bigint}
        - renameSequence: {oldSequenceName: counter, newSequenceName: ticket}
        - addPrimaryKey: {tableName: team, columnNames: id}
        - addColumn:
            tableName: person
            columns:
              - column: {name: team_id, type: int}
              - column: {name: code, type: varchar(9), defaultValue: "it's"}
        - addForeignKeyConstraint:
            {constraintName: plays_for, baseTableName: person, baseColumnNames: team_id, referencedTableName: team, referencedColumnNames: id, onDelete: SET NULL}
        - addUniqueConstraint: {tableName: team, columnNames: "name, founded", constraintName: one_team}
        - addNotNullConstraint: {tableName: team, columnName: name}
        - addDefaultValue: {tableName: kinds, columnName: m, defaultValueSequenceNext: ticket}
        - createIndex: {tableName: person, indexName: by_team, columns: [column: {name: team_id, descending: true}]}
        - renameColumn: {tableName: person, oldColumnName: name, newColumnName: full_name}
        - renameTable: {oldTableName: person, newTableName: member}
        - createView: {viewName: everyone, selectQuery: "SELECT id, full_name, \"order\", active FROM member"}
        - renameView: {oldViewName: everyone, newViewName: people}
  - changeSet:
      id: undone as told
      author: test
      preConditions:
        - sequenceExists: {sequenceName: ticket}
        - tableExists: {tableName: MEMBER}
        - columnExists: {tableName: member, columnName: code}
        - viewExists: {viewName: people}
        - indexExists: {indexName: by_team}
        - primaryKeyExists: {tableName: team}
        - foreignKeyConstraintExists: {foreignKeyTableName: member, foreignKeyName: plays_for}
        - uniqueConstraintExists: {tableName: team, constraintName: one_team}
        - rowCount: {tableName: team, expectedRows: 2}
        - not: [sequenceExists: {sequenceName: counter}]
      changes:
        - loadUpdateData: {tableName: member, file: people.csv, primaryKey: id}
        - modifyDataType: {tableName: kinds, columnName: s, newDataType: int}
        - addAutoIncrement: {tableName: team, columnName: id, columnDataType: int, startWith: 3}
        - alterSequence: {sequenceName: ticket, maxValue: 9999}
        - setTableRemarks: {tableName: team, remarks: Sides}
        - setColumnRemarks: {tableName: team, columnName: name, remarks: Short}
        - update: {tableName: team, columns: [column: {name: name, value: Greens}], where: id = 2}
        - addLookupTable: {existingTableName: member, existingColumnName: code, newTableName: code, newColumnName: code, newColumnDataType: varchar(9)}
      rollback:
        - dropTable: {tableName: code, cascadeConstraints: true}
        - delete: {tableName: member, where: id = 3}
        - modifyDataType: {tableName: kinds, columnName: s, newDataType: varchar(3)}
        - sql: {sql: "ALTER TABLE team ALTER id DROP IDENTITY; COMMENT ON TABLE team IS NULL; COMMENT ON COLUMN team.name IS NULL"}
