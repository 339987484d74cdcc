@echo off
rem Starts the Tenon shell or a benchmark on Windows. UNTESTED: it has never been run.
rem It builds only what is missing; after changing the source, delete engine-sql\target\tenon.jar.
rem JAVA_HOME chooses the JDK, and JAVA_OPTS adds options for the JVM.
setlocal
set "root=%~dp0"
set "jar=%root%engine-sql\target\tenon.jar"
set "libraries=%root%benchmarks\target\classpath.txt"
set "java=java"
if defined JAVA_HOME set "java=%JAVA_HOME%\bin\java"

set "module=engine-sql"
for %%c in (tpch tpcds bench lab jmh) do if "%~1"=="%%c" set "module=benchmarks"

if not exist "%jar%" goto build
if "%module%"=="benchmarks" if not exist "%libraries%" goto build
goto run

:build
echo tenon: building %module%... 1>&2
pushd "%root%"
call mvn --batch-mode --quiet -Pquick -Dmaven.test.skip=true --projects %module% --also-make package <nul 1>&2
set "status=%errorlevel%"
popd
if not "%status%"=="0" (
  echo tenon: the build failed 1>&2
  exit /b 1
)

:run
if "%module%"=="benchmarks" goto benchmarks
"%java%" %JAVA_OPTS% -jar "%jar%" %*
exit /b %errorlevel%

:benchmarks
if "%~1"=="tpcds" if not exist "%root%benchmarks\target\tpcds\q99.sql" call mvn --batch-mode --quiet -Pquick --file "%root%pom.xml" --projects benchmarks dependency:unpack@tpcds-queries <nul 1>&2
for /f "usebackq delims=" %%l in ("%libraries%") do set "peers=%%l"
"%java%" --enable-native-access=ALL-UNNAMED "-Dtenon.tpcds=%root%benchmarks\target\tpcds" %JAVA_OPTS% -cp "%jar%;%root%benchmarks\target\benchmarks.jar;%peers%" dev.tenon.benchmarks.Benchmarks %*
exit /b %errorlevel%
